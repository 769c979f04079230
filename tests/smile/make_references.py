"""Prints references.h: values from NumPy, SciPy, QuantLib and mpmath for the smile tests."""

import mpmath as mp
import numpy as np
import QuantLib as ql
from scipy.interpolate import CubicSpline

mp.mp.dps = 60

STRIKES = np.array([80.0, 88.0, 95.0, 100.0, 104.0, 111.0, 125.0])
VOLS = np.array([0.31, 0.265, 0.232, 0.214, 0.205, 0.199, 0.212])
WEIGHTS = np.array([1.0, 2.0, 5.0, 9.0, 4.0, 2.0, 0.5])
PROBES = np.array([76.0, 83.0, 97.5, 107.0, 120.0, 128.0])
FORWARD = 101.0

SABR_CASES = [(0.2, 1.0, -0.6, 0.9), (2.1, 0.5, 0.3, 0.5), (19.0, 0.0, -0.2, 0.3)]
SABR_STRIKES = [40.0, 90.0, 100.9, 101.0, 101.5, 115.0, 250.0]
MIXTURE = (0.2, 0.88, 0.45, 0.15)
MIXTURE_STRIKES = [1e-6, 30.0, 90.0, 101.0, 112.0, 300.0, 1e12]


def show(name, values, shape="[]"):
    text = repr(np.asarray(values, dtype=float).tolist()).replace("[", "{").replace("]", "}")
    print(f"static const double {name}{shape} = {text};")


def black(sign, mean, strike, s):
    d1 = mp.log(mean / strike) / s + s / 2
    return sign * (mean * mp.ncdf(sign * d1) - strike * mp.ncdf(sign * (d1 - s)))


def mixture_vol(strike, time):
    weight, ratio, vol1, vol2 = map(mp.mpf, MIXTURE)
    strike, root_time = mp.mpf(strike) / FORWARD, mp.sqrt(time)
    sign = 1 if strike >= 1 else -1
    first = black(sign, ratio, strike, vol1 * root_time)
    second = black(sign, (1 - weight * ratio) / (1 - weight), strike, vol2 * root_time)
    price = weight * first + (1 - weight) * second
    return mp.findroot(
        lambda vol: mp.log(black(sign, 1, strike, vol * root_time) / price),
        (0.1, 0.6),
        solver="anderson",
    )


def main():
    print("/* Made by make_references.py, for a forward of 101 and half a year. */")
    print("#ifndef TESTS_SMILE_REFERENCES_H\n#define TESTS_SMILE_REFERENCES_H\n")
    for name in ("STRIKES", "VOLS", "WEIGHTS", "PROBES", "SABR_STRIKES", "MIXTURE_STRIKES"):
        show(name, globals()[name])
    x = STRIKES / FORWARD
    show("NATURAL_SPLINE", CubicSpline(x, VOLS, bc_type="natural")(PROBES / FORWARD))
    show("PARABOLA", np.polyfit(x, VOLS, 2)[::-1])
    show("WEIGHTED_PARABOLA", np.polyfit(x, VOLS, 2, w=np.sqrt(WEIGHTS))[::-1])
    show("SABR_CASES", SABR_CASES, "[][4]")
    sabr = [
        [ql.sabrVolatility(strike, FORWARD, 0.5, alpha, beta, nu, rho) for strike in SABR_STRIKES]
        for alpha, beta, rho, nu in SABR_CASES
    ]
    show("SABR_VOLS", sabr, "[][7]")
    show("MIXTURE", MIXTURE)
    show("MIXTURE_VOLS", [mixture_vol(strike, 0.5) for strike in MIXTURE_STRIKES])
    print("\n#endif")


if __name__ == "__main__":
    main()
