"""Whatever the type and layout of the inputs, each element is what a scalar call gives."""

import math
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest

import volsmile as vs
from volsmile import _elementwise
from volsmile._library import lib

STRIKES = np.arange(90.0, 102.0)


def one_by_one(kind, strike, time=1.0):
    def scalar(kind, strike, time):
        return vs.price(kind, 100.0, float(strike), float(time), 0.2)

    return np.vectorize(scalar, [float])(kind, strike, time)


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


@pytest.mark.parametrize(
    "strikes",
    [
        STRIKES[::3],
        STRIKES[::-1],
        STRIKES.reshape(3, 4).T,
        STRIKES.reshape(3, 4)[:, 1:3],
        STRIKES[:1],
        STRIKES[:1].reshape(1, 1),
        STRIKES.astype(np.float32),
        STRIKES.astype(np.uint8),
        STRIKES.astype(">f8"),
        STRIKES.astype(object),
        unaligned(STRIKES),
        np.broadcast_to(95.0, (2, 3)),
        STRIKES.tolist(),
        range(90, 95),
        pd.Series(STRIKES, index=STRIKES[::-1]),
        pd.Series([90, 95], dtype="Int64"),
        pl.Series(STRIKES),
        [],
        np.empty((0, 3)),
    ],
    ids=lambda each: f"{type(each).__name__}{np.shape(each)}",
)
def test_types_and_layouts(strikes):
    prices = vs.price("put", 100, strikes, 1, 0.2)
    assert (prices.shape, prices.dtype) == (np.shape(strikes), np.float64)
    np.testing.assert_array_equal(prices, one_by_one("put", strikes))


@pytest.mark.parametrize("strike", [95, 95.0, np.float32(95), np.int64(95), np.array(95.0)])
@pytest.mark.parametrize("kind", ["c", "CALL", 1, 1.0, np.int8(1), np.str_("Call")])
def test_scalars_give_a_float(kind, strike):
    price = vs.price(kind, 100, strike, 1, 0.2)
    assert type(price) is float and price == one_by_one(1, 95)


@pytest.mark.parametrize(
    "kinds",
    [
        ["call", "PUT", "p", "C"],
        ["call", -1, "p", 1],
        [1, "put", -1, "c"],
        np.array(["Call", "Put", "P", "c"]),
        np.array([b"c", b"p", b"P", b"call"]),
        np.array([1.0, -1.0, -1.0, 1.0]),
        np.array([1, 0, -1, 0, -1, 0, 1], np.int32)[::2],
        np.array([1, -1, -1, 1], np.int8),
        pd.Series(["call", "put", "put", "call"]),
        pd.Series(["C", "P", "P", "C"], dtype="category"),
        pl.Series(["c", "p", "p", "c"]),
    ],
    ids=lambda each: type(each).__name__,
)
def test_kinds(kinds):
    assert vs.price(kinds, 100, 95, 1, 0.2).tolist() == one_by_one([1, -1, -1, 1], 95).tolist()


@pytest.mark.parametrize(
    "kind", ["cal", "", ["c", "straddle"], np.array(["c", "x"]), True, [True, False], 0, 2**32 + 1]
)
def test_what_is_not_a_kind_is_refused(kind):
    with pytest.raises(vs.InputError, match="kind must be"):
        vs.price(kind, 100, 95, 1, 0.2)


@pytest.mark.parametrize("wrong", [0, 1.5, 2**32 + 1, 255])
def test_a_number_that_only_rounds_or_wraps_to_a_kind_is_invalid(wrong):
    with pytest.warns(vs.NoResultWarning, match="1 of 2"):
        assert np.isnan(vs.price([1, wrong], 100, 95, 1, 0.2)).tolist() == [False, True]


@pytest.mark.parametrize(
    "strikes",
    [
        [95, np.nan],
        [95, None],
        np.ma.array([95, 96], mask=[0, 1]),
        pd.Series([95, None], dtype="Float64"),
        pl.Series([95, None]),
    ],
    ids=lambda each: type(each).__name__,
)
def test_missing_values_give_nan_quietly(strikes):
    assert np.isnan(vs.price("c", 100, strikes, 1, 0.2)).tolist() == [False, True]


def test_missing_scalars_and_kinds_give_nan_quietly():
    assert math.isnan(vs.price("c", math.nan, 95, 1, 0.2))
    assert np.isnan(vs.price(pd.Series(["c", None]), 100, 95, 1, 0.2)).tolist() == [False, True]


def test_invalid_input_raises_for_a_scalar_and_warns_for_an_array():
    with pytest.raises(vs.InputError, match=r"-0.2") as caught:
        vs.price("c", 100, 95, 1, -0.2)
    assert caught.value.status == "invalid_input"
    with pytest.warns(vs.NoResultWarning, match=r"\[1, 0\].*-0.2"):
        prices = vs.price("c", 100, 95, 1, [[0.2], [-0.2]])
    assert np.isnan(prices).tolist() == [[False], [True]]


@pytest.mark.parametrize(
    "time",
    ["1", None, [1j], np.timedelta64(30, "D"), pd.Series(pd.to_timedelta([30], "D"))],
    ids=lambda each: type(each).__name__,
)
def test_what_is_not_a_number_is_refused(time):
    with pytest.raises(TypeError, match="time must hold numbers"):
        vs.price("c", 100, 95, time, 0.2)


def test_shapes_that_do_not_broadcast_are_named():
    with pytest.raises(ValueError, match=r"strike \(2,\), time \(3,\)"):
        vs.price("c", 100, [90, 95], [1, 2, 3], 0.2)


@pytest.mark.parametrize("threads", [1, 3])
def test_random_broadcasts_across_blocks(threads):
    generator = np.random.default_rng(4)
    functions = lib.vs_black76_greeks, lib.vs_black76_greeks_array
    for _ in range(40):
        shape = generator.integers(1, 6, generator.integers(1, 4))

        def operand(choices, shape=shape):
            own = np.where(generator.random(len(shape)) < 0.3, 1, shape)[generator.integers(2) :]
            return np.array(generator.choice(choices, own), order=generator.choice(["C", "F"]))

        kind, strike, time = operand([1, -1]), operand(STRIKES), operand([0.5, 1, 2])
        block = int(generator.integers(1, 9))
        kernel = _elementwise.Kernel("Greeks", *functions, strided=True, width=2, block=block)
        prices, _ = kernel(
            threads, kind=kind, forward=100, strike=strike, time=time, vol=0.2, rate=0
        )
        np.testing.assert_allclose(prices, one_by_one(kind, strike, time), rtol=1e-13)


@pytest.mark.parametrize("bad", [0, 50, 99])
def test_an_error_on_any_thread_reaches_the_caller(bad):
    def copy(count, values, results, statuses):
        if bad in values:
            raise MemoryError
        results[...], statuses[...] = values, 0

    with pytest.raises(MemoryError):
        _elementwise.Kernel("copy", array=copy, block=4)(3, value=np.arange(100.0))


def test_threads_give_the_same_results_and_reasons():
    prices = np.linspace(0, 110, 3 * _elementwise.BLOCK + 1)
    vols, reasons = vs.implied_vol(1, prices, 100, 95, 1, return_status=True)
    for threads in (2, None):
        shared = vs.implied_vol(1, prices, 100, 95, 1, return_status=True, threads=threads)
        np.testing.assert_array_equal(shared[0], vols)
        np.testing.assert_array_equal(shared[1], reasons)
    np.testing.assert_array_equal(reasons == "ok", (prices >= 5) & (prices < 100))
    with pytest.raises(ValueError, match="threads"):
        vs.price(1, 100, STRIKES, 1, 0.2, threads=0)


def test_contiguous_doubles_go_to_c_in_place_and_scalars_once():
    seen = []

    def spy(_count, strikes, time, strides, results, statuses):
        seen.append((np.shares_memory(strikes, STRIKES), len(time), list(strides)))
        results[...], statuses[...] = 0, 0

    _elementwise.Kernel("spy", array=spy, strided=True)(strike=STRIKES, time=1)
    assert seen == [(True, 1, [1, 0])]


@pytest.mark.parametrize("shapes", [[(2_000_000,), ()], [(2000, 1), (1000,)]])
def test_memory_is_little_more_than_the_result(shapes):
    strikes, kinds = np.full(shapes[0], 95.0), np.ones(shapes[1], int)
    tracemalloc.start()
    prices = vs.price(kinds, 100, strikes, 1, 0.2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.3 * prices.nbytes


def test_results_on_huge_pages_are_those_of_a_small_call():
    strikes = np.linspace(50, 150, 600_001)
    large, small = (vs.greeks("put", 100, each, 1, 0.2) for each in (strikes, strikes[::1000]))
    assert large.price.ctypes.data % (1 << 21) == 0
    np.testing.assert_allclose(np.array(large)[:, ::1000], small, rtol=1e-12, atol=1e-15)
