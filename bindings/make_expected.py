"""Write expected.txt: the true figures of the sample chain's surface, found without the library."""

import math
import runpy
from pathlib import Path
from statistics import NormalDist

from scipy.optimize import brentq

HERE = Path(__file__).resolve().parent
MODEL = runpy.run_path(str(HERE.parent / "examples" / "data" / "make_sample_chain.py"))


def line(time: float) -> str:
    forward = MODEL["forward"](time)

    def deviation(k: float) -> float:
        return math.sqrt(MODEL["total_variance"](k, time))

    def vol_at_call_delta(delta: float) -> float:
        d1 = NormalDist().inv_cdf(delta)
        k = brentq(lambda k: deviation(k) / 2 - k / deviation(k) - d1, -1, 1)
        return deviation(k) / math.sqrt(time)

    def cdf(price: float) -> float:
        low, high = (MODEL["true_price"](-1, price + step, time) for step in (-0.5, 0.5))
        return float(high - low) * math.exp(MODEL["RATE"] * time)

    atm_vol = deviation(0) / math.sqrt(time)
    risk_reversal = vol_at_call_delta(0.25) - vol_at_call_delta(0.75)
    quantile = brentq(lambda price: cdf(price) - 0.05, forward / 4, forward)
    return f"{time:.4f} {forward:.2f} {atm_vol:.4f} {risk_reversal:.4f} {quantile:.2f}"


def main() -> None:
    times = [(expiry - MODEL["QUOTE_DATE"]).days / 365 for expiry in MODEL["EXPIRIES"]]
    lines = ["time forward atm_vol rr25 quantile_5", *map(line, times)]
    (HERE / "expected.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
