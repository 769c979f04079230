import pickle

import numpy as np
import pytest

import volsmile as vs


@pytest.fixture(scope="module")
def market(surface):
    return surface.smiles[2].density()


@pytest.fixture(scope="module")
def view(market):
    return vs.View.from_mixture([3, 1], [5100, 4750], [0.09, 0.16], time=market.smile.time)


def test_the_optimal_payoff_is_the_relative_difference_of_the_densities(market):
    view = vs.View.from_points([4500, 5500], [1, 1])
    table = view.optimal_payoff(market, 4, [4400, 5000])
    np.testing.assert_allclose(table["payoff"], [-0.25, (1e-3 / market.pdf(5000) - 1) / 4])
    assert repr(view) == "<View of 2 points from 4500 to 5500>"


def test_a_position_costs_its_options_and_pays_in_any_shape(market, view):
    position = vs.Position([("put", 4900, 2), ("forward", 5000, -1)])
    smile = market.smile
    cost = 2 * smile.price("put", 4900) - smile.discount * (smile.forward - 5000)
    value = position.value(market, view)
    assert value.market == pytest.approx(cost)
    assert value.expected_profit == value.view - value.market
    assert np.isnan(position.value(market).view)
    assert position.payoff(4800) == 400
    assert position.payoff([[4800], [5100]]).tolist() == [[400], [-100]]
    assert "+2 put at 4900" in repr(position)
    with pytest.raises(vs.InputError, match="binary_call"):
        vs.Position([("straddle", 5000, 1)])


def test_more_legs_come_closer(market, view):
    few, many = (view.closest_position(market, max_legs=legs) for legs in (3, None))
    assert len(few) == 3
    assert 0.5 < few.explained < many.explained
    table = view.optimal_payoff(market, prices=np.linspace(4400, 5400, 21))
    profit = many.payoff(table["price"]) - many.value(market).market / market.smile.discount
    np.testing.assert_allclose(profit, table["payoff"], atol=0.01)


def test_the_instruments_can_be_chosen(market, view):
    position = view.closest_position(market, strikes=[5100, 4500], instruments="binary_put")
    assert [leg[:2] for leg in position] == [("binary_put", 4500), ("binary_put", 5100)]
    with pytest.raises(vs.InputError, match="1 instruments for 2 strikes"):
        view.closest_position(market, strikes=[1, 2], instruments=["call"])
    with pytest.raises(vs.InputError, match="max_legs"):
        view.closest_position(market, max_legs=0)


def test_views_and_positions_survive_pickling(market, view):
    position = vs.Position([("call", 5000, 1)])
    copied_view, copied = pickle.loads(pickle.dumps((view, position)))
    assert copied.value(market, copied_view) == position.value(market, view)


def test_the_plot_has_both_densities_above_the_payoff(market, view, pyplot):
    given = pyplot.subplots()[1]
    upper = view.plot(market, 2, vs.Position([("call", 5000, 1)]), given)
    lines = {line.get_label(): line for ax in upper.figure.axes for line in ax.lines}
    assert upper is given
    assert {"Market", "Your view", "Profit of 1 leg"} <= lines.keys()
    np.testing.assert_array_equal(
        lines["Optimal payoff"].get_ydata(), view.optimal_payoff(market, 2)["payoff"]
    )
