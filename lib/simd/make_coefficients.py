"""Fit the approximations of the vector kernels and write coefficients.h beside this script.

Every fit is weighted least squares on Chebyshev nodes, in 100-digit arithmetic, which comes close
to the minimax fit. Needs mpmath and clang-format; takes a few seconds.
"""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mpmath as mp

Real = Any  # an mpmath number
Coefficients = list[Real]  # lowest power first

MILLS_SHIFT = 0.5
GUESS_DEGREES = (3, 2, 2, 1)
GUESS_SCALE = 100


def nodes(low: Real, high: Real, count: int) -> list[Real]:
    """Chebyshev nodes of the first kind."""
    angles = [mp.pi * (i + 0.5) / count for i in range(count)]
    return [low + (high - low) * (1 - mp.cos(angle)) / 2 for angle in angles]


def least_squares(rows: Sequence[Sequence[Real]], targets: Sequence[Real]) -> Coefficients:
    """By the normal equations, which lose nothing that matters at this precision."""
    columns = list(zip(*rows, strict=True))
    gram = mp.matrix([[mp.fdot(u, v) for v in columns] for u in columns])
    return list(mp.lu_solve(gram, [mp.fdot(u, targets) for u in columns]))


def fit_polynomial(points: Sequence[tuple[Real, Real, Real]], degree: int) -> Coefficients:
    """Fit to (x, y, weight) points."""
    rows = [[weight * x**i for i in range(degree + 1)] for x, _, weight in points]
    return least_squares(rows, [weight * y for _, y, weight in points])


def fit_rational(
    points: Sequence[tuple[Real, Real, Real]], top: int, bottom: int
) -> tuple[Coefficients, Coefficients]:
    """Fit to (x, y, weight) points by Sanathanan-Koerner iteration. The denominator is monic."""
    denominator = [mp.mpf(1)]
    for _ in range(8):
        scaled = [(x, y, weight / mp.polyval(denominator[::-1], x)) for x, y, weight in points]
        rows = [
            [w * x**i for i in range(top + 1)] + [-w * y * x**i for i in range(1, bottom + 1)]
            for x, y, w in scaled
        ]
        solution = least_squares(rows, [w * y for _, y, w in scaled])
        numerator, denominator = solution[: top + 1], [mp.mpf(1), *solution[top + 1 :]]
    if min(numerator + denominator) <= 0:
        raise ArithmeticError("a coefficient is not positive, so sums could cancel")
    return [c / denominator[-1] for c in numerator], [c / denominator[-1] for c in denominator]


def mills(z: Real) -> Real:
    """N(-z) / N'(z)."""
    return mp.ncdf(-z) / mp.npdf(z)


def fit_exp() -> Coefficients:
    """(e^r - 1 - r) / r^2, weighted for the relative error of e^r - 1."""
    limit = mp.log(2) / 2
    return fit_polynomial([(r, (mp.expm1(r) - r) / r**2, r) for r in nodes(-limit, limit, 40)], 9)


def fit_log() -> Coefficients:
    """(2 atanh(u) - 2u) / u^3 in u^2."""
    squares = nodes(0, mp.mpf("0.2005") ** 2, 40)
    return fit_polynomial([(v, 2 * (mp.atanh(v**0.5) / v**0.5 - 1) / v, v) for v in squares], 6)


def fit_mills() -> tuple[Coefficients, Coefficients]:
    """1 / mills(z) - z in z + MILLS_SHIFT.

    A price is a difference of two Mills ratios, so the weight follows the error of the slope, which
    is the error of the value times the rate at which it oscillates.
    """
    points = []
    for u in nodes(0, 1, 120):
        v = 4 * u / (1 - u)
        ratio = mills(v - MILLS_SHIFT)
        oscillation = 40 / ((v + 4) * mp.sqrt(max(v, MILLS_SHIFT)))
        points.append((v, 1 / ratio - (v - MILLS_SHIFT), ratio * (ratio * oscillation + 0.1)))
    return fit_rational(points, 9, 10)


def bachelier_log_ratio(a: Real) -> Real:
    """ln(in-the-money price / out-of-the-money price), a normal deviations from the money."""
    return mp.log1p(a / (mp.npdf(a) - a * mp.ncdf(-a)))


def fit_bachelier() -> tuple[Coefficients, Coefficients]:
    """(w / a)^2 in w = bachelier_log_ratio(a)."""
    points = []
    for u in nodes(0, mp.log(39), 60):
        a = mp.expm1(u)
        w = bachelier_log_ratio(a)
        points.append((w, (w / a) ** 2, (a / w) ** 2))
    return fit_rational(points, 4, 3)


def fit_guess(top: Coefficients, bottom: Coefficients) -> list[Coefficients]:
    """y / s^2 - 1 in powers of y, the Bachelier estimate of s^2, and of 1 / (x^2 + GUESS_SCALE)."""
    rows, targets = [], []
    for s in nodes(-2.5, 2.5, 32)[16:]:
        for x in nodes(0, min(12, 37 * s), 16):
            price = mp.ncdf(s / 2 - x / s) - mp.exp(x) * mp.ncdf(-s / 2 - x / s)
            w = mp.log1p(mp.expm1(x) / price)
            y = (x / w) ** 2 * mp.polyval(top[::-1], w) / mp.polyval(bottom[::-1], w)
            weight, nearness = s * s / y, 1 / (x * x + GUESS_SCALE)
            powers = [(i + 1, j) for i, last in enumerate(GUESS_DEGREES) for j in range(last + 1)]
            rows.append([weight * y**i * nearness**j for i, j in powers])
            targets.append(1 - weight)
    solution = iter(least_squares(rows, targets))
    return [[next(solution) for _ in range(last + 1)] for last in GUESS_DEGREES]


def table(name: str, coefficients: Coefficients) -> str:
    """A C array."""
    values = ", ".join(repr(float(c)) for c in coefficients)
    return f"static const double vsi_{name}[] = {{{values}}};\n"


def main() -> None:
    """Write the header."""
    mp.mp.dps = 100
    mills_top, mills_bottom = fit_mills()
    top, bottom = fit_bachelier()
    sections = [
        "/* Written by make_coefficients.py, which says what each fits. Lowest power first. */\n"
        "#ifndef VSI_SIMD_COEFFICIENTS_H\n#define VSI_SIMD_COEFFICIENTS_H\n",
        table("exp_terms", fit_exp()),
        table("log_terms", fit_log()),
        f"#define VSI_MILLS_SHIFT {MILLS_SHIFT}\n"
        + table("mills_top", mills_top)
        + table("mills_bottom", mills_bottom),
        table("bachelier_top", top) + table("bachelier_bottom", bottom),
        f"#define VSI_GUESS_SCALE {GUESS_SCALE:.1f}\n"
        + "".join(table(f"guess_{i + 1}", row) for i, row in enumerate(fit_guess(top, bottom))),
        "#endif\n",
    ]
    header = Path(__file__).with_name("coefficients.h")
    header.write_text("\n".join(sections))
    subprocess.run(["clang-format", "-i", header], check=True)


if __name__ == "__main__":
    main()
