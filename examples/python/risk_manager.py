"""A risk manager asks for the probability of a 10% fall in 30 days.

Usage: python risk_manager.py [CHAIN]. The default chain is invented.
"""

import math
import sys
from pathlib import Path

import volsmile as vs

SAMPLE = Path(__file__).parents[1] / "data" / "sample_chain.csv"
HORIZON, FALL = 30 / 365, 0.10


def main() -> None:
    """Print the probability, what a flat smile would say, and the lower tail."""
    chain = vs.read_chain(sys.argv[1] if len(sys.argv) > 1 else SAMPLE)
    smile = chain.fit().smile_at(HORIZON)
    density = smile.density()
    today = chain.spot or smile.forward
    level = (1 - FALL) * today
    flat = vs.binary_greeks("put", smile.forward, level, HORIZON, smile.atm_vol).price

    print(f"{chain.underlying} at {today:g}, below {level:g} in 30 days:")
    print(f"  probability          {density.cdf(level):.2%}")
    print(f"  without the smile    {flat:.2%}")
    for tail in (0.05, 0.01):
        price = density.quantile(tail)
        mean = density.moment("mean", upper=price)
        print(f"The worst {tail:.0%} starts at {price / today - 1:.1%}", end=" ")
        print(f"and averages {mean / today - 1:.1%}.")
    print(f"At-the-money volatility   {smile.atm_vol:.2%}")
    print(f"Variance swap             {math.sqrt(smile.variance_swap()):.2%}")
    print(f"Skewness of the return    {density.moment('skewness', 'log_return'):.2f}")
    print("These are risk-neutral figures: they include what the market charges for the risk.")


if __name__ == "__main__":
    main()
