"""From a DataFrame of one expiry's quotes to its density, beside oipd.

Packages: oipd

Both get the same frame, from the 2022 SPX chain. The share is of the two-sided out-of-the-money
quotes whose fitted price lies within bid and ask. Times are CPU time, the best of five if short.
"""

import importlib
import importlib.metadata
import os
import time
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import volsmile as vs

QUOTE_TIME, SPOT, RATE = "2022-06-10 16:00", 3900.86, 0.02
EXPIRIES = ("2022-07-29", "2022-11-30")


def with_volsmile(frame: Any) -> tuple[Any, Any]:
    smile = vs.read_chain(frame, spot=SPOT, date=QUOTE_TIME, underlying="SPX").fit().smiles[0]
    return smile.price, smile.density().pdf(frame["strike"].to_numpy())


def with_oipd(frame: Any) -> tuple[Any, Any]:
    oipd = importlib.import_module("oipd")
    market = oipd.MarketInputs(
        valuation_date=QUOTE_TIME, underlying_price=SPOT, risk_free_rate=RATE
    )
    curve = oipd.VolCurve().fit(frame, market)
    density = curve.implied_distribution().pdf(frame["strike"].to_numpy())
    return lambda kind, strikes: curve.price(strikes, kind), density


def share_inside(frame: Any, forward: float, price: Any) -> float:
    inside = []
    for kind, sign in (("call", 1), ("put", -1)):
        quotes = frame[(frame["option_type"] == kind) & (sign * (frame["strike"] - forward) > 0)]
        quotes = quotes[(quotes["bid"] > 0) & (quotes["ask"] > quotes["bid"])]
        fitted = price(kind, quotes["strike"].to_numpy())
        inside += list((fitted >= quotes["bid"]) & (fitted <= quotes["ask"]))
    return float(np.mean(inside))


def measure(name: str, fit: Callable[[Any], tuple[Any, Any]], frame: Any, forward: float) -> None:
    start = time.process_time()
    try:
        price, _ = fit(frame)
    except Exception as error:  # a peer may raise anything
        print(f"  {name:10} failed: {str(error)[:80]}")
        return
    seconds = time.process_time() - start
    if seconds < 5:
        seconds = min(timeit.repeat(lambda: fit(frame), timer=time.process_time, number=1))
    print(f"  {name:10}{1e3 * seconds:10.1f} ms {share_inside(frame, forward, price):8.1%} inside")


def main() -> None:
    if "VOLSMILE_MARKET_DATA" not in os.environ:
        print("skipped: VOLSMILE_MARKET_DATA does not name the market data")
        return
    try:
        print(f"oipd {importlib.metadata.version('oipd')}")
    except ImportError:
        print("skipped: oipd is not installed")
        return
    warnings.simplefilter("ignore")
    path = Path(os.environ["VOLSMILE_MARKET_DATA"], "cboe/spx_2022-06-11_new.csv")
    quotes = vs.read_chain(path).implied_vols().to_frame()
    for day in EXPIRIES:
        rows = quotes[quotes["expiry"].dt.strftime("%Y-%m-%d") == day]
        frame = rows[["strike", "bid", "ask"]].assign(
            option_type=rows["kind"],
            expiry=f"{day} 16:00",
            last_price=(rows["bid"] + rows["ask"]) / 2,
        )
        print(f"{day}, {len(frame)} quotes")
        for name, fit in (("volsmile", with_volsmile), ("oipd", with_oipd)):
            measure(name, fit, frame, rows["forward"].iloc[0])


if __name__ == "__main__":
    main()
