"""A million implied volatilities from Python, beside the Python peers, and on two threads.

py_vollib_vectorized does not compile against later versions of the two packages pinned here.

Packages: py_vollib==1.0.1 py_lets_be_rational==1.0.1 py_vollib_vectorized
Packages: lbriv voltic fast-vollib[numba]
Programs: bench_european
"""

import importlib
import os
import subprocess
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import volsmile as vs

Array = NDArray[Any]
Solve = Callable[[], Any]


class Options(NamedTuple):
    """The market set of option_sets.h."""

    kinds: Array
    forwards: Array
    strikes: Array
    times: Array
    vols: Array
    prices: Array

    def part(self, index: Any) -> "Options":
        """Some of the options."""
        return Options(*(column[index] for column in self))

    def letters(self) -> Array:
        """The kinds as "c" and "p"."""
        return np.where(self.kinds > 0, "c", "p")


def market_set() -> Options:
    """The very options that bench_european times."""
    build = Path(os.environ["VOLSMILE_BENCH_BUILD"])
    path = build / "market_set.bin"
    subprocess.run([build / "bin" / "bench_european", path], check=True)
    count = path.stat().st_size // (4 + 5 * 8)
    kinds = np.fromfile(path, np.int32, count)
    columns = np.fromfile(path, np.float64, offset=kinds.nbytes).reshape(5, count)
    path.unlink()
    return Options(kinds, *columns)


# Each of these puts the inputs in the form that its library likes best, outside the timing.


def volsmile(o: Options) -> Solve:
    """With kinds as +1 and -1."""
    return lambda: vs.implied_vol(o.kinds, o.prices, o.forwards, o.strikes, o.times)


def volsmile_with_letters(o: Options) -> Solve:
    """With kinds as text, which most of the peers take."""
    return volsmile(o._replace(kinds=o.letters()))


def lbriv(o: Options) -> Solve:
    """One call for the calls and one for the puts, on one forward."""
    solve = importlib.import_module("lbriv").vectorized_implied_vol_strikes
    sides = [(kind, o.part(o.kinds == kind)) for kind in (1, -1)]
    return lambda: tuple(
        solve(side.prices, o.forwards[0], side.strikes, kind) / np.sqrt(side.times)
        for kind, side in sides
    )


def voltic(o: Options) -> Solve:
    """It takes lists."""
    solve = importlib.import_module("voltic").implied_vol
    columns = o.forwards, o.strikes, o.times, np.zeros_like(o.times), o.prices, o.letters()
    lists = [column.tolist() for column in columns]
    return lambda: solve(*lists)


def fast_vollib(o: Options) -> Solve:
    """Its main entry point, on its Numba backend."""
    solve = importlib.import_module("fast_vollib").fast_implied_volatility_black
    inputs = o.prices, o.forwards, o.strikes, 0.0, o.times, o.letters()
    return lambda: solve(*inputs, return_as="numpy", backend="numba")


def fast_vollib_jaeckel(o: Options) -> Solve:
    """Its port of Let's Be Rational."""
    solve = importlib.import_module("fast_vollib.jackel").jackel_iv_black
    is_call = o.kinds > 0
    return lambda: solve(o.prices, o.forwards, o.strikes, o.times, is_call)


def py_vollib_vectorized(o: Options) -> Solve:
    """Black's model, giving an array."""
    solve = importlib.import_module("py_vollib_vectorized").vectorized_implied_volatility_black
    inputs = o.prices, o.forwards, o.strikes, 0.0, o.times, o.letters()
    return lambda: solve(*inputs, return_as="numpy", on_error="ignore")


def best_time(solve: Solve, clock: Callable[[], float] = time.process_time) -> float:
    """The fastest of up to 30 runs, within about two seconds."""
    times: list[float] = []
    while len(times) < 2 or (len(times) < 30 and sum(times) < 2):
        start = clock()
        solve()
        times.append(clock() - start)
    return min(times)


def errors(result: Any, options: Options) -> tuple[float, int]:
    """The worst relative error, and how many results are not positive numbers."""
    exact = options.vols
    if isinstance(result, tuple):
        result = np.concatenate(result)
        exact = np.concatenate([exact[options.kinds == kind] for kind in (1, -1)])
    vols = np.ravel(result)
    solved = np.isfinite(vols) & (vols > 0)
    return float(np.max(np.abs(vols / exact - 1)[solved], initial=0)), int(np.sum(~solved))


def compare_peers(options: Options) -> None:
    """Print a row for each library."""
    print(f"Implied volatility from Python, market set\n  {'':32}", end="")
    print(f"{'time':>11} {'worst error':>12} {'failures':>9}   time over volsmile's")
    peers = lbriv, voltic, fast_vollib, fast_vollib_jaeckel, py_vollib_vectorized
    ours = 0.0
    for prepare in (volsmile, volsmile_with_letters, *peers):
        try:
            solve = prepare(options)
            worst, failures = errors(solve(), options)  # also compiles whatever uses Numba
        except Exception as error:
            if prepare not in peers:
                raise
            reason = str(error).strip().partition("\n")[0]
            print(f"  {prepare.__name__} would not run: {type(error).__name__}: {reason}")
            continue
        nanoseconds = 1e9 * best_time(solve) / len(options.kinds)
        ours = ours or nanoseconds
        print(
            f"  {prepare.__name__:32}{nanoseconds:8.1f} ns {worst:12.1e} {failures:9}"
            f" {nanoseconds / ours:9.2f}x",
            flush=True,
        )


def compare_threads(options: Options) -> None:
    """The same two halves, on one thread and on two, by the wall clock."""
    middle = len(options.kinds) // 2
    halves = [volsmile(options.part(half)) for half in (slice(middle), slice(middle, None))]

    def on_threads(count: int) -> float:
        with ThreadPoolExecutor(count) as pool:
            return best_time(lambda: list(pool.map(lambda f: f(), halves)), time.perf_counter)

    one, two = np.min([[on_threads(1), on_threads(2)] for _ in range(3)], axis=0)
    print(f"  One thread {1e3 * one:.1f} ms, two threads {1e3 * two:.1f} ms: {one / two:.2f}x")


if __name__ == "__main__":
    market = market_set()
    compare_threads(market)
    warnings.simplefilter("ignore")
    compare_peers(market)
