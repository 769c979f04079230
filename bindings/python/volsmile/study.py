"""Three published studies of how smiles behave over many days."""

from __future__ import annotations

import datetime as dt
import html
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _plot_study, _study_sources
from ._convert import Array, Date
from ._elementwise import Kernel
from ._handle import Handle
from ._library import encode, lib, whole
from .chain import Chain
from .errors import InputError, warn_of_notes
from .fit_options import FitOptions, FitOptionsHandle
from .reader import ReadOptions, _existing_path
from .regression import Regression
from .table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Paper: TypeAlias = Literal["duque_lopes", "garcia_machado", "tompkins"]
Period: TypeAlias = tuple[Date | None, Date | None]
S = TypeVar("S", bound="Study")

_READ_KEYWORDS = {"spot", "rate", "date", *ReadOptions.__annotations__}
_OBSERVING_KEYWORDS = {"metric_width", "widths", "tolerance", "level_share"}
_MATURITY_KEYWORDS = {"min_days", "max_days"}


class _OptionsHandle(Handle):
    _c_type = "vs_study_options"

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._open(lib.vs_study_options_create)
        for name, text in _as_texts(options).items():
            lib.vs_study_options_set(self, encode(name), encode(text))


def _as_texts(options: Mapping[str, Any]) -> dict[str, str]:
    return {
        name: value if isinstance(value, str) else ",".join(map(str, np.ravel(value)))
        for name, value in options.items()
        if value is not None
    }


def _take(options: dict[str, Any], names: Any) -> Any:
    return {name: options.pop(name) for name in list(options) if name in names}


def observe(paper: Paper, sources: Any, *, threads: int | None = None, **options: Any) -> Table:
    """The observations that a paper's study takes from some chains.

    sources: one or many of: a path, a folder, a data frame of quotes, a Chain, or observations.
        Each is read on its own. One that gives nothing is reported by a NoResultWarning.
    threads: how many sources are read at once; None is one for each core.
    options: those of `read_chain`; those of `Chain.fit`, which amend the paper's own; and
        `metric_width` (0.06), `widths` (0.02, 0.05, 0.1), `tolerance` and `level_share` (0).
    """
    code = whole(lib.vs_paper_from_name, encode(paper))
    given = sorted(name for name, value in options.items() if value is not None)
    fit: FitOptions = _take(options, FitOptions.__annotations__)
    fit["preset"] = fit.get("preset") or lib.vs_paper_name(code)
    settings = FitOptionsHandle(fit), _OptionsHandle(_take(options, _OBSERVING_KEYWORDS))
    read_options = _take(options, _READ_KEYWORDS)
    if options:
        raise TypeError(f"unexpected keyword argument {min(options)!r}")

    def of_chain(chain: Chain) -> Table:
        return Table._create(lib.vs_study_observe, code, chain, *settings)

    return _study_sources.gather(sources, of_chain, read_options, threads, given)


def read_observations(path: str | os.PathLike[str]) -> Table:
    """Observations from a CSV file, such as `volsmile study --csv` writes."""
    return Table._create(lib.vs_study_read_observations, encode(_existing_path(path)))


class Study(Handle):
    """The results of `duque_lopes`, `garcia_machado` or `tompkins`. Immutable."""

    _c_type = "vs_study"
    _paper: ClassVar[Paper]
    _observations: Table
    _analysis: dict[str, str]

    @classmethod
    def _run(cls: type[S], sources: Any, options: dict[str, Any], **analysis: Any) -> S:
        texts = _as_texts(analysis | _take(options, _MATURITY_KEYWORDS))
        _OptionsHandle(texts)  # A bad option is refused before any file is read.
        study = cls._analyse(observe(cls._paper, sources, **options), texts)
        warn_of_notes(study.notes)
        return study

    @classmethod
    def _analyse(cls: type[S], observations: Table, analysis: dict[str, str]) -> S:
        code = whole(lib.vs_paper_from_name, cls._paper)
        study = cls._create(lib.vs_study_create, code, observations, _OptionsHandle(analysis))
        study._observations, study._analysis = observations, analysis
        return study

    @property
    def observations(self) -> Table:
        """Every row that was gathered. Export it with `to_frame()` or `to_csv()`."""
        return self._observations

    @property
    def tables(self) -> dict[str, Table]:
        """The results by name."""
        return {
            lib.vs_study_table_name(self, i): Table._borrow(lib.vs_study_table(self, i), self)
            for i in range(lib.vs_study_table_count(self))
        }

    @property
    def regressions(self) -> dict[str, Regression]:
        """The regressions behind the tables, by name."""
        named = {}
        for i in range(lib.vs_study_regression_count(self)):
            regression = Regression._borrow(lib.vs_study_regression(self, i), self)
            regression._name_in_study = lib.vs_study_regression_name(self, i)
            named[regression._name_in_study] = regression
        return named

    @property
    def notes(self) -> list[str]:
        """What was left out, and why."""
        return [lib.vs_study_note(self, i) for i in range(lib.vs_study_note_count(self))]

    def __repr__(self) -> str:
        parts = (f"{name}\n{table.to_text()}" for name, table in self.tables.items())
        return "\n".join(parts).rstrip()

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre; overflow-x: auto">{html.escape(repr(self))}</pre>'

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self)._analyse, (self._observations, self._analysis)


class DuqueLopes(Study):
    """Tables "maturity", "volatility" and "both"; regressions such as "u_in ~ days + atm_vol"."""

    _paper = "duque_lopes"

    def plot(self, metric: str = "u_at", against: str = "days", ax: Axes | None = None) -> Axes:
        """A metric against "days" or "atm_vol", with its regression line."""
        name = f"{metric} ~ {against}"
        if name not in self.regressions or against not in ("days", "atm_vol"):
            known = ", ".join(each for each in self.regressions if "+" not in each)
            raise InputError(f"there is no regression {name!r} to plot; there are {known}")
        days = self.observations["days"]
        first = float(self._analysis.get("min_days", 0))
        last = float(self._analysis.get("max_days", np.inf))
        rows = self.observations[[against, metric]]._take((days >= first) & (days <= last))
        return _plot_study.regression(rows, self.regressions[name], ax)


class GarciaMachado(Study):
    """Tables "counts" and "percentages", with a row for each period, kind and width."""

    _paper = "garcia_machado"

    def plot(self, by: Literal["kind", "width", "period"] = "kind", ax: Axes | None = None) -> Axes:
        """How often each shape occurs, with a bar for each kind, width or period."""
        if by not in ("kind", "width", "period"):
            raise InputError(f"by must be 'kind', 'width' or 'period', not {by!r}")
        return _plot_study.frequencies(self.tables["percentages"], by, ax)


class Tompkins(Study):
    """Tables "quadratics", "events", "model", "fit" and "out_of_sample"."""

    _paper = "tompkins"

    def predict(
        self,
        standardised_strike: ArrayLike,
        time: ArrayLike,
        atm_vol: ArrayLike | None = None,
        quote_time: Date | None = None,
    ) -> Array | float:
        """The model's 100 * vol / atm_vol at `time` years to expiry. Arguments broadcast.

        `atm_vol` defaults to the sample's mean, and `quote_time` to one after every event.
        """

        def one_point(strike: float, years: float, vol: float, vsi: Array) -> None:
            lib.vs_study_predict(self, years, vol, instant, 1, np.array([strike], float), vsi)

        instant = _convert.to_instant(quote_time)
        result: Array | float = Kernel("standardised vol", one_point)(
            standardised_strike=standardised_strike,
            time=time,
            atm_vol=np.nan if atm_vol is None else atm_vol,
        )
        return result

    def plot(self, ax: Axes | None = None) -> Axes:
        """The standardised surface: each maturity's quadratic. `ax` needs a 3d projection."""
        return _plot_study.standardised_surface(self, ax)


def duque_lopes(sources: Any, **options: Any) -> DuqueLopes:
    """Regress the U metrics on days to maturity and on volatility, as Duque and Lopes do.

    `sources` and `options` are those of `observe`. `min_days` and `max_days` limit the maturities.
    """
    return DuqueLopes._run(sources, options)


def _period_text(name: str, period: Period) -> str:
    if "," in name or "=" in name:
        raise InputError(f"the name of a period cannot hold ',' or '=': {name!r}")
    first, last = ("" if day is None else _convert.iso_date(day) for day in period)
    return f"{name}={first}..{last}" if name else f"{first}..{last}"


def garcia_machado(
    sources: Any, *, periods: Mapping[str, Period] | Sequence[Period] | None = None, **options: Any
) -> GarciaMachado:
    """Count the seventeen shapes by kind, width and period, as Garcia-Machado and Rybczynski do.

    periods: first and last days, both included, such as {"fall": ("2019-05-06", "2019-06-03")}.
        None leaves an end open. The other arguments are those of `duque_lopes`.
    """
    named = periods.items() if isinstance(periods, Mapping) else [("", p) for p in periods or ()]
    text = ",".join(_period_text(str(name), period) for name, period in named)
    return GarciaMachado._run(sources, options, periods=text or None)


def tompkins(
    sources: Any,
    *,
    crash: Date | None = None,
    shocks: Date | Sequence[Date] | None = None,
    stepwise: bool | float = True,
    decay: float | None = None,
    **options: Any,
) -> Tompkins:
    """Fit Tompkins's quadratics and 22-term model to standardised smiles, and test it.

    crash, shocks: the dates from which the event dummies are 1. Without `shocks`, two are sought
        in the underlying's volatility, weighted by `decay` (0.94); an empty list means none.
    stepwise: the p-value below which a term enters. True is 0.05, and False takes every term.
        The other arguments are those of `duque_lopes`.
    """
    if isinstance(shocks, (str, dt.date, np.datetime64)):
        shocks = [shocks]
    return Tompkins._run(
        sources,
        options,
        crash=None if crash is None else _convert.iso_date(crash),
        shocks=None if shocks is None else ",".join(map(_convert.iso_date, shocks)) or "none",
        stepwise=(None if stepwise else 1) if isinstance(stepwise, (bool, np.bool_)) else stepwise,
        decay=decay,
    )
