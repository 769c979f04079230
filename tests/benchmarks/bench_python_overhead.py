"""What a Python call costs beside the C call that it makes, on a million options.

The C call gets arrays that are already in its own types, and writes results and statuses into
memory that it has used before. The Python call converts, allocates and checks. Each figure is the
best of several runs that take turns, in CPU time; threads are timed by the clock.
"""

import ctypes
import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

import volsmile as vs
from volsmile._library import lib

COUNT, RUNS, TARGET = 1_000_000, 25, 1.3


def best(calls: dict[str, Callable[[], object]], timer: Callable[[], float]) -> dict[str, float]:
    """Nanoseconds an option."""
    times = dict.fromkeys(calls, np.inf)
    for _ in range(RUNS):
        for name, call in calls.items():
            times[name] = min(times[name], timeit.timeit(call, timer=timer, number=1) * 1e9 / COUNT)
    return times


def main() -> None:
    generator = np.random.default_rng(1)
    times = np.exp(generator.uniform(np.log(1 / 365), np.log(2), COUNT))
    vols = generator.uniform(0.05, 1.5, COUNT)
    strikes = 100 * np.exp(generator.uniform(-4, 4, COUNT) * vols * np.sqrt(times))
    kinds = np.where(strikes > 100, 1, -1).astype(np.int32)
    prices = vs.price(kinds, 100, strikes, times, vols)
    spellings = {name: kinds.astype(name) for name in ("int32", "int64", "float64")}
    spellings["text"] = np.where(kinds == 1, "call", "put")
    spellings["object"] = spellings["text"].astype(object)

    spot, zero = np.array([100.0]), np.zeros(1)
    outputs = np.zeros(COUNT), np.zeros(COUNT, np.int32)
    strides = ctypes.c_size_t * 7
    forward = (COUNT, kinds, spot, strikes, times, vols, zero, zero, strides(1, 0, 1, 1, 1, 0, 0))
    inverse = (COUNT, kinds, prices, spot, strikes, times, zero, zero, strides(1, 1, 0, 1, 1, 0, 0))
    option = (100, strikes, times, vols)
    greeks = (8, np.zeros(8 * COUNT), outputs[1])
    cases: list[tuple[Callable[..., object], tuple[object, ...], Callable[[], object]]] = [
        (
            vs.implied_vol,
            (prices, 100, strikes, times),
            partial(lib.vs_black_scholes_implied_vol_array, *inverse, *outputs),
        ),
        (vs.price, option, partial(lib.vs_black_scholes_price_array, *forward, *outputs)),
        (vs.greeks, option, partial(lib.vs_black_scholes_greeks_array, *forward, *greeks)),
    ]

    print(f"Python beside C ({vs.instruction_set()}), ns an option; numeric kinds aim at {TARGET}x")
    print(f"{'':12}{'C':>7}" + "".join(f"{name:>16}" for name in spellings))
    for function, arguments, direct in cases:
        calls = {name: partial(function, kind, *arguments) for name, kind in spellings.items()}
        found = best({"C": direct, **calls}, time.thread_time)
        cells = (f"{found[name]:8.1f} ({found[name] / found['C']:.2f}x)" for name in spellings)
        print(f"{function.__name__:12}{found['C']:7.1f}" + "".join(cells))

    def greeks_into_new_memory() -> None:
        lib.vs_black_scholes_greeks_array(*forward, 8, np.empty(8 * COUNT), outputs[1])

    found = best({"C": greeks_into_new_memory}, time.thread_time)
    print(f"greeks in C, into 64 MB of new memory as Python must: {found['C']:.1f}")
    invert = partial(vs.implied_vol, kinds, prices, 100, strikes, times)
    found = best({"one": invert, "all": partial(invert, threads=None)}, time.perf_counter)
    print(f"implied_vol: {found['one']:.1f} ns on one thread, {found['all']:.1f} ns on every core")
    for name, call in {
        "price": lambda: vs.price("call", 100.0, 105.0, 0.5, 0.2),
        "implied_vol": lambda: vs.implied_vol("call", 3.6, 100.0, 105.0, 0.5),
        "greeks": lambda: vs.greeks("call", 100.0, 105.0, 0.5, 0.2),
        "price, 10 options": lambda: vs.price("call", 100.0, strikes[:10], 0.5, 0.2),
    }.items():
        seconds = min(timeit.repeat(call, timer=time.thread_time, number=1000, repeat=5))
        print(f"one call of {name}: {1e3 * seconds:.1f} us")


if __name__ == "__main__":
    main()
