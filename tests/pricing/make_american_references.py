"""Rewrite american_references.txt, beside this script, from QuantLib.

A row is a set's name, then kind, spot, strike, time, vol, rate and yield, then the price, and in
some sets the other Greeks in the order of vs_greek.
"""

import math
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import QuantLib as ql

TODAY = ql.Date(1, 1, 2024)
DIVIDENDS = ((40, 1.5), (130, 2.0), (220, 0.5), (500, 3.0))  # days and amounts, as in the test


class Option(NamedTuple):
    kind: int
    spot: float
    strike: float
    days: int
    vol: float
    rate: float
    dividend_yield: float


def value(option: Option, engine: Callable[[Any], Any], american: bool = True) -> float:
    """The price under the engine that `engine` makes of a process."""
    year = ql.Actual365Fixed()
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(option.spot)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, option.dividend_yield, year)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, option.rate, year)),
        ql.BlackVolTermStructureHandle(
            ql.BlackConstantVol(TODAY, ql.NullCalendar(), option.vol, year)
        ),
    )
    expiry = TODAY + option.days
    instrument = ql.VanillaOption(
        ql.PlainVanillaPayoff(option.kind, option.strike),
        ql.AmericanExercise(TODAY, expiry) if american else ql.EuropeanExercise(expiry),
    )
    instrument.setPricingEngine(engine(process))
    return float(instrument.NPV())


def accurate(option: Option) -> float:
    scheme = ql.QdFpAmericanEngine.highPrecisionScheme()
    return value(option, lambda process: ql.QdFpAmericanEngine(process, scheme))


def approximate(option: Option) -> float:
    return value(option, ql.BaroneAdesiWhaleyApproximationEngine)


def two_boundaries(option: Option) -> float:
    """QuantLib's boundary engine refuses these: extrapolate its finite differences."""

    def on_grid(times: int, spots: int) -> float:
        return value(option, lambda process: ql.FdBlackScholesVanillaEngine(process, times, spots))

    # The error is of first order in the time step, and of second order in the spot's.
    fine, fewer_times, coarse = on_grid(2000, 2000), on_grid(1000, 2000), on_grid(1000, 1000)
    return fine + (fine - fewer_times) + (fewer_times - coarse) / 3


def schedule() -> Any:
    return ql.DividendVector([TODAY + days for days, _ in DIVIDENDS], [d for _, d in DIVIDENDS])


def european_dividends(option: Option) -> float:
    return value(option, lambda p: ql.AnalyticDividendEuropeanEngine(p, schedule()), False)


def american_dividends(option: Option) -> float:
    settings = (2000, 800, 0, ql.FdmSchemeDesc.Douglas(), False, -1e300)
    model = ql.FdBlackScholesVanillaEngine.Escrowed
    return value(option, lambda p: ql.FdBlackScholesVanillaEngine(p, schedule(), *settings, model))


def greeks(option: Option) -> list[float]:
    """Central differences of the accurate price."""

    def at(spot: float = 0, vol: float = 0, rate: float = 0, days: int = 0) -> float:
        return accurate(
            option._replace(
                spot=option.spot + spot,
                vol=option.vol + vol,
                rate=option.rate + rate,
                days=option.days + days,
            )
        )

    ds, dv, dr, price = 0.1, 1e-3, 1e-4, at()
    return [
        price,
        (at(ds) - at(-ds)) / (2 * ds),
        (at(ds) - 2 * price + at(-ds)) / ds**2,
        (at(vol=dv) - at(vol=-dv)) / (2 * dv),
        (at(days=-1) - at(days=1)) * 365 / 2,
        (at(rate=dr) - at(rate=-dr)) / (2 * dr),
        (at(ds, dv) - at(-ds, dv) - at(ds, -dv) + at(-ds, -dv)) / (4 * ds * dv),
        (at(vol=dv) - 2 * price + at(vol=-dv)) / dv**2,
    ]


def draw(generator: random.Random, shortest: int, longest: int, reach: float) -> Option:
    """In or out of the money, with the spot within `reach` deviations of a strike of 100."""
    days = round(math.exp(generator.uniform(math.log(shortest), math.log(longest))))
    vol = round(generator.uniform(0.05, generator.choice([0.4, 1.5])), 3)
    spot = round(100 * math.exp(generator.uniform(-reach, reach) * vol * math.sqrt(days / 365)), 3)
    rate, other = (round(generator.uniform(0.001, 0.12), 3) for _ in range(2))
    rates = generator.choice([(0.05, 0.02), (rate, rate), (rate, other), (rate, other)])
    return Option(generator.choice([-1, 1]), spot, 100, days, vol, *rates)


def rows() -> Iterator[tuple[str, Option, list[float]]]:
    generator = random.Random(1)
    for i in range(240):
        option = draw(generator, 1, 730, 4) if i % 2 else draw(generator, 180, 730, 1.5)
        yield "market", option, [accurate(option)]
    for _ in range(30):
        option = draw(generator, 1800, 11000, 0.3)
        yield "long", option, [accurate(option)]
    for _ in range(60):
        option = draw(generator, 7, 1500, 2)
        yield "baw", option, [approximate(option)]
    for _ in range(20):
        option = draw(generator, 200, 1000, 0.5)
        yield "greeks", option, greeks(option)
    for kind, rate, dividend_yield in ((-1, -0.01, -0.03), (1, -0.03, -0.01)):
        for days, vol in ((365, 0.1), (1825, 0.15), (3650, 0.3)):
            for share in (0.25, 0.45, 0.8, 1.0):
                option = Option(kind, 100 * share**-kind, 100, days, vol, rate, dividend_yield)
                yield "two", option, [two_boundaries(option)]
    for kind in (-1, 1):
        for strike, days in ((80, 150), (100, 365), (115, 600)):
            option = Option(kind, 100, strike, days, 0.25, 0.04, 0.0)
            yield "cash_american", option, [american_dividends(option)]
            option = option._replace(dividend_yield=0.01)
            yield "cash_european", option, [european_dividends(option)]


def main() -> None:
    ql.Settings.instance().evaluationDate = TODAY
    lines = [f"# Written by {Path(__file__).name} with QuantLib {ql.__version__}."]
    for name, option, values in rows():
        numbers = (*option[:3], option.days / 365, *option[4:], *values)
        lines.append(" ".join([name, *(f"{number:.13g}" for number in numbers)]))
    Path(__file__).with_name("american_references.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
