"""BAW implied volatility from Python beside pybaw, on the market set at r = 5% and q = 2%.

Each library inverts its own prices. A figure is the best of several runs, in CPU time.

Packages: pybaw
"""

import time
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np

import volsmile as vs

COUNT, RUNS, SPOT, RATE, YIELD = 20_000, 5, 100.0, 0.05, 0.02


def report(name: str, invert: Callable[[], Any], vols: Any) -> None:
    seconds = min(timeit.repeat(invert, timer=time.process_time, number=1, repeat=RUNS))
    errors = np.abs(invert() - vols)
    print(
        f"{name:10} {seconds * 1e9 / COUNT:8.0f} ns an option, "
        f"worst error {np.nanmax(errors):.1e}, {np.isnan(errors).sum()} failures"
    )


def main() -> None:
    generator = np.random.default_rng(1)
    times = np.exp(generator.uniform(np.log(1 / 365), np.log(2), COUNT))
    vols, roots = generator.uniform(0.05, 1.5, COUNT), np.sqrt(times)
    forwards = SPOT * np.exp((RATE - YIELD) * times)
    strikes = forwards * np.exp(generator.uniform(-4, 4, COUNT) * vols * roots)
    kinds = np.where(strikes > forwards, "c", "p")
    market: dict[str, Any] = {"rate": RATE, "dividend_yield": YIELD, "model": "baw"}
    ours = vs.price(kinds, SPOT, strikes, times, vols, **market)
    report("volsmile", lambda: vs.implied_vol(kinds, ours, SPOT, strikes, times, **market), vols)
    try:
        import pybaw
    except ImportError:
        print("not installed: pybaw")
        return
    terms = (np.full(COUNT, SPOT), strikes, np.exp(-RATE * times), forwards)
    rows = zip(*terms, vols * roots, kinds.tolist(), strict=True)
    theirs = np.array([pybaw.baw_price(*row) for row in rows])
    report("pybaw", lambda: pybaw.vectorized_baw_implied_vol(theirs, *terms, kinds) / roots, vols)


if __name__ == "__main__":
    main()
