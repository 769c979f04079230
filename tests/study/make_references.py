"""Prints references.h: regressions by statsmodels, and exact Heston prices by QuantLib.

python tests/study/make_references.py | clang-format > tests/study/references.h
"""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
import QuantLib as ql
import statsmodels.api as sm

ROWS = 600


def braces(values: Iterable[float]) -> str:
    return "{" + ", ".join(repr(float(value)) for value in values) + "}"


def figures(name: str, fit: Any) -> None:
    white = fit.get_robustcov_results("HC0", use_t=True)
    terms = [fit.params, fit.bse, fit.tvalues, fit.pvalues, white.bse, white.tvalues, white.pvalues]
    whole = [fit.nobs, 0, fit.df_resid, fit.rsquared, fit.rsquared_adj, fit.fvalue, fit.f_pvalue]
    whole += [sm.stats.durbin_watson(fit.wresid), np.sqrt(fit.scale)]
    print(f"static const double {name}_TERMS[7][4] = {{{', '.join(map(braces, terms))}}};")
    print(f"static const double {name}_FIT[9] = {braces(whole)};")


def regressions() -> None:
    """The data are those of wavy_data() in test_regression.c."""
    i = np.arange(ROWS)
    x = sm.add_constant(np.column_stack([np.sin(i), 5 + np.cos(0.3 * i), i / 100]))
    y = 2 + 0.5 * x[:, 1] - 0.1 * x[:, 2] + np.sin(i * i) * (1.5 + x[:, 1])
    print("/* By vs_term_figure and term, and by vs_regression_figure. */")
    figures("ORDINARY", sm.OLS(y, x).fit())
    figures("WEIGHTED", sm.WLS(y, x, weights=1 + i % 7).fit())


def heston_call(spot: float, months: int, variance: float, rho: float) -> float:
    today = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2020)
    days = ql.Thirty360(ql.Thirty360.BondBasis)
    rate, dividends = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, r, days)) for r in (0.04, 0)
    )
    quote = ql.QuoteHandle(ql.SimpleQuote(spot))
    model = ql.HestonModel(ql.HestonProcess(rate, dividends, quote, variance, 5, 0.1, 0.1, rho))
    expiry = ql.EuropeanExercise(today + ql.Period(months, ql.Months))
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, 100), expiry)
    option.setPricingEngine(ql.AnalyticHestonEngine(model, 1e-10, 100000))
    return float(option.NPV())


def heston() -> None:
    grid = itertools.product((1, 6, 12), (0.05, 0.1, 0.2), (70, 94, 100, 106, 130))
    rows = (
        braces(
            [
                spot,
                months,
                variance,
                *(round(heston_call(spot, months, variance, rho), 8) for rho in (-0.5, 0)),
            ]
        )
        for months, variance, spot in grid
    )
    print("\n/* Spot, months, variance, and the call for rho = -0.5 and for rho = 0. */")
    print(f"static const double HESTON[45][5] = {{{', '.join(rows)}}};")


if __name__ == "__main__":
    print("/* Written by make_references.py. */")
    print("#ifndef TESTS_STUDY_REFERENCES_H\n#define TESTS_STUDY_REFERENCES_H\n")
    regressions()
    heston()
    print("\n#endif")
