import datetime as dt
import pickle

import numpy as np
import pytest

import volsmile as vs

START = dt.date(2024, 1, 1)
STUDIES = [vs.duque_lopes, vs.garcia_machado, vs.tompkins]


def planted_vsi(z, time):
    return 100 - (4 + 10 * time) * z + z**2


def chain_of(day):
    time = np.repeat((np.array([30, 60, 90]) - day) / 365, 42)
    strike, kind = np.tile(np.repeat(np.arange(80, 121, 2.0), 2), 3), np.tile([1, -1], 63)
    atm = 0.4 + 0.05 * np.sin(day)
    vol = atm * planted_vsi(np.log(strike / 100) / (atm * np.sqrt(time)), time) / 100
    price = vs.price(kind, 100, strike, time, vol)
    return vs.Chain.from_prices(
        kind,
        strike,
        time,
        price,
        spot=100,
        forward=100,
        discount=1,
        quote_time=START + dt.timedelta(day),
    )


@pytest.fixture(scope="module")
def chains():
    return [chain_of(day) for day in range(12)]


def test_tompkins_predicts_the_planted_smile(chains):
    study = vs.tompkins(iter(chains), shocks=[], stepwise=False)
    z, time = np.array([[-2.0], [0.5]]), np.array([0.07, 0.2])
    np.testing.assert_allclose(study.predict(z, time), planted_vsi(z, time), atol=1e-6)
    assert study.predict(0, 0.1, 0.3, quote_time="2024-01-05") == pytest.approx(100)
    assert study.regressions["model"].dropped["shock1"] == "constant"


@pytest.mark.parametrize("run", STUDIES)
def test_a_study_and_its_regressions_pickle(run, chains):
    study = run(chains[:6], max_days=70)
    twin, regressions = pickle.loads(pickle.dumps((study, study.regressions)))
    assert (type(twin), repr(twin)) == (type(study), repr(study))
    for name, regression in study.regressions.items():
        assert regressions[name].terms().to_csv() == regression.terms().to_csv()
        with pytest.raises(vs.InputError, match="use predict"):
            _ = regression.residuals


def test_events_and_periods_are_dates(chains):
    events = vs.tompkins(chains, crash=dt.date(2024, 1, 4), shocks="2024-01-08").tables["events"]
    assert [row["start"].day for row in events.to_records()] == [4, 8]
    periods = {"early": (None, "2024-01-04"), "late": (dt.date(2024, 1, 5), None)}
    counts = vs.garcia_machado(chains, periods=periods, widths=[0.03]).tables["counts"].to_frame()
    calls = counts.query("kind == 'call' and width == '3%'").set_index("period")
    assert calls["LK"].to_dict() == {"all": 36, "early": 12, "late": 24}


def test_duque_lopes_is_ols_on_its_observations(chains):
    study = vs.duque_lopes(chains, max_days=70, method="cubic_spline")
    rows = study.observations.to_frame().query("days <= 70")
    slope, intercept = np.polyfit(rows["days"], rows["u_at"], 1)
    assert study.regressions["u_at ~ days"].coefficients == pytest.approx([intercept, slope])
    assert "white_t" in repr(study)


@pytest.mark.parametrize("run", STUDIES)
def test_observations_from_elsewhere_give_the_same_tables(run, chains, tmp_path):
    study = run(chains, threads=1)
    parts = [vs.observe(run.__name__, chain) for chain in reversed(chains)]
    (path := tmp_path / "rows.csv").write_text(study.observations.to_csv())
    frames = [study.observations.to_frame()]
    frames.append(frames[0].astype({"quote_time": str, "expiry": str}))
    for source in [chains, parts, vs.read_observations(path), *frames]:
        assert repr(run(source, threads=3)) == repr(study)


def test_observations_refuse_options_that_only_chains_can_follow(chains):
    with pytest.raises(vs.InputError, match="tolerance applies to chains"):
        vs.garcia_machado(vs.observe("garcia_machado", chains[0]), tolerance=0.01)


def test_a_bad_file_is_reported_and_the_rest_go_on(sample_path, tmp_path):
    (tmp_path / "a.csv").write_text("nothing,here\n")
    (tmp_path / "b.csv").write_bytes(sample_path.read_bytes())
    with pytest.warns(vs.NoResultWarning, match=r"a\.csv"):
        assert len(vs.duque_lopes(tmp_path).observations) == 8
    with pytest.raises(vs.InputError, match=r"a\.csv"):
        vs.duque_lopes(tmp_path / "a.csv")
    with pytest.raises(TypeError, match="colour"):
        vs.duque_lopes(sample_path, colour="red")


def test_plots_draw_the_results(chains, pyplot):
    study = vs.duque_lopes(chains, min_days=40)
    points, line = study.plot("u_in").lines
    assert len(points.get_xdata()) == 24
    assert line.get_ydata() == pytest.approx(study.regressions["u_in ~ days"].predict([49, 90]))
    assert [bar.get_height() for bar in vs.garcia_machado(chains).plot().patches] == [1, 1]
    study = vs.tompkins(chains)
    assert len(study.plot().lines) == len(study.tables["quadratics"])
    with pytest.raises(vs.InputError, match="3d"):
        study.plot(pyplot.subplots()[1])
