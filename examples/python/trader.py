"""A trader with a view finds the listed options that express it.

Usage: python trader.py [PICTURE.png]. The chain is invented.
"""

import sys
from pathlib import Path

import volsmile as vs

SAMPLE = Path(__file__).parents[1] / "data" / "sample_chain.csv"
RISK_AVERSION = 0.001  # the payoff is 1000 where the view is twice as likely as the market says


def main() -> None:
    """Print a straddle's expected profit and the best four legs, and plot them if asked."""
    smile = vs.read_chain(SAMPLE).fit().smiles[2]
    market = smile.density()

    # Three chances in four of a quiet drift, and one of a slide of 6%.
    view = vs.View.from_mixture(
        weights=[0.75, 0.25],
        means=[1.01 * smile.forward, 0.94 * smile.forward],
        vols=[0.09, 0.16],
        time=smile.time,
    )

    straddle = vs.Position([("call", 5050, -1), ("put", 5050, -1)])
    value = straddle.value(market, view)
    print(f"Selling the straddle brings {-value.market:.2f}", end=", ")
    print(f"with an expected profit of {value.expected_profit:.2f}.\n")

    position = view.closest_position(market, RISK_AVERSION, max_legs=4)
    value = position.value(market, view)
    print(position)
    print(f"It captures {position.explained:.0%} of the optimal payoff and costs", end=" ")
    print(f"{value.market:.2f}, with an expected profit of {value.expected_profit:.2f}.")

    if len(sys.argv) > 1:
        import matplotlib.pyplot as plt

        view.plot(market, RISK_AVERSION, position)
        plt.savefig(sys.argv[1], dpi=120)


if __name__ == "__main__":
    main()
