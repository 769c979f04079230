"""Linear regression by ordinary or weighted least squares."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _columns, _convert
from ._convert import Array
from ._handle import Handle
from ._library import enum_name, enum_value, lib
from .errors import InputError, warn_of_notes
from .table import Table, _c_strings


class _OptionsHandle(Handle):
    _c_type = "vs_regression_options"

    def __init__(self, stepwise: bool | float, null_intercept: float) -> None:
        self._open(lib.vs_regression_options_create)
        is_switch = isinstance(stepwise, (bool, np.bool_))
        entry_p = (0.05 if stepwise else 1.0) if is_switch else float(stepwise)
        lib.vs_regression_options_set_stepwise(self, entry_p)
        lib.vs_regression_options_set_null_intercept(self, float(null_intercept))


class _Inputs(NamedTuple):
    """What `ols` was given, in arrays of its own."""

    y: Array
    x: Array
    weights: Array | None
    names: list[str] | None
    stepwise: bool | float
    null_intercept: float


def _is_named(x: object) -> bool:
    return isinstance(x, (Mapping, Table)) or _columns.is_frame(x)


def _named_matrix(x: Any, names: Sequence[Any]) -> Array:
    if not names:
        raise InputError("x has no columns")
    length = len(np.atleast_1d(x[names[0]]))
    return np.column_stack([_convert.vector(x[name], str(name), length) for name in names])


def _names_of(x: Any) -> list[Any]:
    return list(x) if isinstance(x, Mapping) else list(x.columns)


class Regression(Handle):
    """A fitted regression, from `ols` or from a study. Immutable.

    Each array has the intercept first and then a value for each column. That of a dropped column
    is NaN. White's figures are robust to heteroscedasticity (HC0), and p-values are two-sided.
    """

    _c_type = "vs_regression"
    _inputs: _Inputs | None = None
    _name_in_study = ""

    def _of_terms(self, figure: str) -> Array:
        code = enum_value("vs_term_figure", figure)
        terms = range(lib.vs_regression_term_count(self))
        return np.array([lib.vs_regression_term_value(self, term, code) for term in terms])

    def _of_fit(self, figure: str) -> float:
        return float(lib.vs_regression_value(self, enum_value("vs_regression_figure", figure)))

    @property
    def names(self) -> list[str]:
        """The names of the terms, from "intercept" on."""
        terms = range(lib.vs_regression_term_count(self))
        return [lib.vs_regression_term_name(self, term) for term in terms]

    @property
    def dropped(self) -> dict[str, str]:
        """The terms that are not in the model: "constant", "collinear" or "not_selected"."""
        states = (
            (name, enum_name("vs_term_state", lib.vs_regression_term_state(self, term)))
            for term, name in enumerate(self.names)
        )
        return {name: state for name, state in states if state != "used"}

    @property
    def coefficients(self) -> Array:
        """The estimates."""
        return self._of_terms("coefficient")

    @property
    def std_error(self) -> Array:
        """Their standard errors."""
        return self._of_terms("std_error")

    @property
    def t(self) -> Array:
        """Their t-ratios."""
        return self._of_terms("t")

    @property
    def p(self) -> Array:
        """Their p-values."""
        return self._of_terms("p")

    @property
    def white_std_error(self) -> Array:
        """White's standard errors."""
        return self._of_terms("white_std_error")

    @property
    def white_t(self) -> Array:
        """The t-ratios by White's standard errors."""
        return self._of_terms("white_t")

    @property
    def white_p(self) -> Array:
        """The p-values by White's standard errors."""
        return self._of_terms("white_p")

    @property
    def observations(self) -> int:
        """The rows used: those without a NaN or a weight of zero."""
        return int(self._of_fit("observations"))

    @property
    def r_squared(self) -> float:
        """The share of the variation that is explained."""
        return self._of_fit("r_squared")

    @property
    def adjusted_r_squared(self) -> float:
        """R squared, adjusted for the degrees of freedom."""
        return self._of_fit("adjusted_r_squared")

    @property
    def f(self) -> float:
        """The F statistic against a model of the intercept alone."""
        return self._of_fit("f")

    @property
    def f_p(self) -> float:
        """The p-value of F."""
        return self._of_fit("f_p")

    @property
    def durbin_watson(self) -> float:
        """About 2 if neighbouring residuals are not correlated."""
        return self._of_fit("durbin_watson")

    @property
    def residual_std(self) -> float:
        """The standard error of the regression."""
        return self._of_fit("residual_std")

    @property
    def fitted_values(self) -> Array:
        """The fitted y of each row given to `ols`, left-out rows too. NaN where x is missing."""
        return self._predict(self._data().x)

    @property
    def residuals(self) -> Array:
        """y less `fitted_values`, not weighted. NaN where either is missing."""
        return self._data().y - self.fitted_values

    def _data(self) -> _Inputs:
        if self._inputs is None:
            raise InputError(
                "a study's regression keeps no rows: use predict on the study's observations",
                "unsupported",
            )
        return self._inputs

    def terms(self) -> Table:
        """A row for each term, with its figures and the step at which it entered."""
        return Table._create(lib.vs_regression_terms, self)

    def summary(self) -> Table:
        """The figures of the whole fit, as one row."""
        return Table._create(lib.vs_regression_summary, self)

    def predict(self, x: Any) -> Array | float:
        """The fitted y for rows laid out as in `ols`. Named columns are matched by name."""
        names = self.names[1:]
        if _is_named(x):
            given = {str(name): name for name in _names_of(x)}
            if absent := [name for name in names if name not in given]:
                raise InputError(f"x has no column {absent[0]!r}", "missing_input")
            x = _named_matrix(x, [given[name] for name in names])
        values = _convert.numeric(x, "x")
        is_column = values.ndim == 1 and len(names) == 1
        y = self._predict(_matrix(values if is_column else np.atleast_2d(values)))
        return y if is_column or values.ndim == 2 else float(y[0])

    def _predict(self, matrix: Array) -> Array:
        y = np.empty(len(matrix))
        lib.vs_regression_predict(self, *matrix.shape, matrix, y)
        return y

    def __repr__(self) -> str:
        return f"{self.terms().to_text()}\n{self.summary().to_text().rstrip()}"

    def _repr_html_(self) -> str:
        return self.terms()._repr_html_() + self.summary()._repr_html_()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._inputs is None:
            return _of_study, (self._owner, self._name_in_study)
        return _fit, (self._inputs,)


def _of_study(study: Any, name: str) -> Any:
    return study.regressions[name]


def _fit(inputs: _Inputs) -> Regression:
    fit = Regression._create(
        lib.vs_regression_fit,
        *inputs.x.shape,
        inputs.y,
        inputs.x,
        inputs.weights,
        None if inputs.names is None else _c_strings(inputs.names),
        _OptionsHandle(inputs.stepwise, inputs.null_intercept),
    )
    fit._inputs = inputs
    return fit


def _matrix(x: object) -> Array:
    values = _convert.numeric(x, "x")
    if values.ndim not in (1, 2):
        raise InputError(f"x must have one or two dimensions, not the shape {values.shape}")
    return np.require(values[:, None] if values.ndim == 1 else values, np.float64, ["C", "A"])


def ols(
    y: ArrayLike,
    x: Any,
    *,
    weights: ArrayLike | None = None,
    names: Sequence[str] | None = None,
    stepwise: bool | float = False,
    null_intercept: float = 0.0,
) -> Regression:
    """Regress `y` on `x` and an intercept, which is added as the first term.

    x: one column, an array with a row for each observation, a data frame, or a mapping of columns.
    weights: make it weighted least squares.
    stepwise: select columns forward, while their p-value is below this; True is 0.05.
    null_intercept: the value that the intercept's t-ratios test against.

    A row with a NaN is left out. A constant or collinear column is dropped, with a NoteWarning.
    """
    if _is_named(x):
        columns = _names_of(x)
        x, names = _named_matrix(x, columns), columns if names is None else names
    elif names is None and isinstance(getattr(x, "name", None), str) and x.name:
        names = [x.name]
    matrix, response = _matrix(x), _convert.vector(y, "y")
    rows, count = matrix.shape
    if len(response) != rows:
        raise InputError(f"y has {len(response)} values, and x has {rows} rows")
    if names is not None and len(names) != count:
        raise InputError(f"there are {len(names)} names for {count} columns")
    weights = None if weights is None else _convert.vector(weights, "weights", rows).copy()
    labels = None if names is None else [str(name) for name in names]
    fit = _fit(_Inputs(response.copy(), matrix.copy(), weights, labels, stepwise, null_intercept))
    redundant = [item for item in fit.dropped.items() if item[1] != "not_selected"]
    warn_of_notes([f"Column {name!r} is {why}, and is dropped." for name, why in redundant])
    return fit
