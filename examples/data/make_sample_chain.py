"""Write sample_chain.csv: invented quotes on an invented European index. It is not market data.

The smiles are one SSVI surface (Gatheral and Jacquier, "Arbitrage-free SVI volatility surfaces",
equation 4.5), with a rate of 4.5% and a dividend yield of 1.3%. Each quote straddles its true
price, off centre at random, and is rounded outwards to the tick. Nothing here uses the library.
"""

import csv
import datetime as dt
import math
import random
from collections.abc import Iterator
from pathlib import Path
from statistics import NormalDist

SPOT, RATE, DIVIDEND_YIELD = 5012.5, 0.045, 0.013
QUOTE_DATE = dt.date(2024, 5, 20)
EXPIRIES = {  # each with its step between strikes
    dt.date(2024, 5, 31): 10,
    dt.date(2024, 6, 21): 25,
    dt.date(2024, 7, 19): 25,
    dt.date(2024, 8, 16): 50,
    dt.date(2024, 9, 20): 50,
    dt.date(2024, 12, 20): 50,
    dt.date(2025, 3, 21): 100,
    dt.date(2025, 6, 20): 100,
}
RHO, ETA, GAMMA = -0.68, 1.05, 0.5
TICK = 0.05


def atm_variance(time: float) -> float:
    """Total variance at the money, as the volatility reverts from 13% to 19%."""
    now, long_run, speed = 0.13**2, 0.19**2, 3.0
    return long_run * time + (now - long_run) * -math.expm1(-speed * time) / speed


def total_variance(log_moneyness: float, time: float) -> float:
    theta = atm_variance(time)
    x = log_moneyness * ETA / (math.pow(theta, GAMMA) * math.pow(1 + theta, 1 - GAMMA))
    return theta / 2 * (1 + RHO * x + math.sqrt((x + RHO) ** 2 + 1 - RHO**2))


def forward(time: float) -> float:
    return SPOT * math.exp((RATE - DIVIDEND_YIELD) * time)


def true_price(sign: int, strike: float, time: float) -> float:
    k = math.log(strike / forward(time))
    deviation = math.sqrt(total_variance(k, time))
    d1, cdf = deviation / 2 - k / deviation, NormalDist().cdf
    value = forward(time) * cdf(sign * d1) - strike * cdf(sign * (d1 - deviation))
    return sign * value * math.exp(-RATE * time)


def bid_and_ask(price: float, generator: random.Random) -> tuple[str, str]:
    spread = (0.1 + 0.12 * math.sqrt(price) + 0.004 * price) * generator.uniform(0.8, 1.4)
    bid = price - spread * generator.uniform(0.25, 0.75)
    ticks = max(math.floor(bid / TICK), 0), math.ceil((bid + spread) / TICK)
    return f"{ticks[0] * TICK:.2f}", f"{ticks[1] * TICK:.2f}"


def rows() -> Iterator[tuple[object, ...]]:
    generator = random.Random(20240520)
    for expiry, step in EXPIRIES.items():
        time = (expiry - QUOTE_DATE).days / 365
        deviation = math.sqrt(atm_variance(time))
        low, high = (round(SPOT * math.exp(z * deviation) / step) for z in (-5.5, 2.8))
        for strike in range(low * step, high * step + 1, step):
            for kind, sign in (("call", 1), ("put", -1)):
                quote = bid_and_ask(true_price(sign, strike, time), generator)
                yield "DEMO", QUOTE_DATE, SPOT, expiry, kind, strike, *quote, "european"


def main() -> None:
    header = "underlying,quote_date,spot,expiry,type,strike,bid,ask,exercise"
    with Path(__file__).with_name("sample_chain.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows()])


if __name__ == "__main__":
    main()
