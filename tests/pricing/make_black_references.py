"""Write reference values for Black's formulas, from mpmath at 80 digits.

With no arguments it rewrites the two committed tables beside this script. For a larger sweep:

    python make_black_references.py --rows 20000 --seed 2 --output sweep.txt
    build/tests/test_pricing_accuracy sweep.txt
"""

import argparse
import math
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import mpmath as mp

Real = Any  # an mpmath number
CASH_OR_NOTHING, ASSET_OR_NOTHING, VANILLA = range(3)


class Option(NamedTuple):
    """The arguments of vs_black_scholes_price."""

    kind: int
    spot: Real
    strike: Real
    time: Real
    vol: Real
    rate: Real = 0
    dividend_yield: Real = 0


def price(option: Option, payoff: int = VANILLA) -> Real:
    """The textbook formula."""
    kind, spot, strike, time, vol, rate, dividend_yield = map(mp.mpf, option)
    s = vol * mp.sqrt(time)
    d1 = (mp.log(spot / strike) + (rate - dividend_yield) * time) / s + s / 2
    asset = spot * mp.exp(-dividend_yield * time) * mp.ncdf(kind * d1)
    cash = mp.exp(-rate * time) * mp.ncdf(kind * (d1 - s))
    return (cash, asset, kind * (asset - strike * cash))[payoff]


def slope(function: Callable[[Option], Real], field: str, option: Option) -> Real:
    """A central difference, far more accurate than a double."""
    value, step = mp.mpf(getattr(option, field)), mp.mpf(10) ** -22
    up, down = (function(option._replace(**{field: value + h})) for h in (step, -step))
    return (up - down) / (2 * step)


def short(value: float) -> float:
    """Four digits, to keep the table small."""
    return float(f"{value:.4g}")


def log_uniform(rng: random.Random, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def out_of_the_money(k: float, time: float, vol: float) -> Option:
    """On a forward of 100."""
    return Option(1 if k >= 0 else -1, 100, 100 * math.exp(k), time, vol)


def market(rng: random.Random) -> Option:
    """A day to two years, 5% to 150%, within four standard deviations."""
    time, vol = short(log_uniform(rng, 1 / 365, 2)), short(rng.uniform(0.05, 1.5))
    return out_of_the_money(rng.uniform(-4, 4) * vol * time**0.5, time, vol)


def extreme(rng: random.Random) -> Option:
    """|ln F/K| to 20 and deviations from 1e-6 to 12, a tenth of them exactly at the money."""
    s = log_uniform(rng, 1e-6, 12) if rng.random() < 0.6 else rng.uniform(0.3, 12)
    reach = min(20, 38 * s)
    k = rng.uniform(0, reach) if rng.random() < 0.6 else log_uniform(rng, 1e-9 * reach, reach)
    time = short(log_uniform(rng, 1e-4, 30))
    side = 0 if rng.random() < 0.1 else rng.choice((-1, 1))
    return out_of_the_money(side * k, time, short(s / time**0.5))


def in_the_money(rng: random.Random) -> Option:
    """The other kind of an option from either set."""
    option = rng.choice((market, extreme))(rng)
    return option._replace(kind=-option.kind)


def with_rates(rng: random.Random) -> Option:
    """Any of those, with a rate and a yield of either sign."""
    option = rng.choice((market, extreme, in_the_money))(rng)
    rate, dividend_yield = short(rng.uniform(-0.03, 0.15)), short(rng.uniform(-0.03, 0.1))
    dividend_yield = rng.choice((0, rate, dividend_yield))
    strike = option.strike * math.exp((rate - dividend_yield) * option.time)
    return option._replace(strike=strike, rate=rate, dividend_yield=dividend_yield)


def exact_vol(option: Option, quote: float) -> Real:
    """The volatility of the rounded price, or NaN where rounding has eaten the time value."""
    floor, ceiling = (price(option._replace(vol=vol)) for vol in (1e-40, 1e6))
    if (floor > 1e-320 and quote - floor < 1e-14 * ceiling) or ceiling - quote < 1e-14 * ceiling:
        return mp.nan
    for _ in range(5):
        step = (quote - price(option)) / slope(price, "vol", option)
        option = option._replace(vol=option.vol + step)
        if abs(step) < 1e-13 * option.vol:
            break
    return option.vol


def accuracy_rows(count: int, rng: random.Random) -> Iterator[str]:
    """Condition numbers count the volatility or the price, and the rates; not spot or strike."""
    yield "# set kind spot strike time vol rate yield price condition implied_vol condition"
    for draw in (market, extreme, in_the_money, with_rates):
        for _ in range(count):
            while (value := price(option := draw(rng))) < 1e-300:
                pass
            by_vol = max(option.vol * slope(price, "vol", option), mp.mpf(1e-320))
            by_rates = sum(
                abs(getattr(option, field) * slope(price, field, option))
                for field in ("rate", "dividend_yield")
                if getattr(option, field)
            )
            vol = float(exact_vol(option, float(value)))
            yield (
                f"{draw.__name__} {' '.join(map(str, option))} "
                f"{float(value)} {float((by_vol + by_rates) / value):.3g} "
                f"{vol} {float(min((value + by_rates) / by_vol, 1e99)):.3g}"
            )


def greek_rows(count: int, rng: random.Random) -> Iterator[str]:
    """Each Greek is a numerical derivative of the price."""
    yield "# payoff kind spot strike time vol rate yield, then the eight entries of vs_greek"
    for row in range(count):
        time, vol = short(log_uniform(rng, 0.002, 20)), short(log_uniform(rng, 0.05, 2))
        strike = short(100 * math.exp(rng.uniform(-5, 5) * vol * time**0.5))
        rates = short(rng.uniform(-0.03, 0.1)), short(rng.uniform(-0.03, 0.1))
        option = Option(rng.choice((-1, 1)), 100, strike, time, vol, *rates)
        value = partial(price, payoff=row % 3)
        delta, vega = partial(slope, value, "spot"), partial(slope, value, "vol")
        greeks = [
            *(value(option), delta(option), slope(delta, "spot", option), vega(option)),
            *(-slope(value, "time", option), slope(value, "rate", option)),
            *(slope(delta, "vol", option), slope(vega, "vol", option)),
        ]
        yield " ".join(map(str, (row % 3, *option, *map(float, greeks))))


def main() -> None:
    """Write the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=300, help="for each of the four sets")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--output", type=Path)
    arguments = parser.parse_args()
    mp.mp.dps = 80
    rng, folder = random.Random(arguments.seed), Path(__file__).parent
    tables = {arguments.output or folder / "black_prices.txt": accuracy_rows(arguments.rows, rng)}
    if not arguments.output:
        tables[folder / "black_greeks.txt"] = greek_rows(120, rng)
    for path, rows in tables.items():
        path.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
