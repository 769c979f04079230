"""The keywords that say how a smile or a surface is fitted."""

from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict

from ._handle import Handle
from ._library import encode, enum_value, lib, whole
from ._signatures import ENUMS

Axis: TypeAlias = Literal[
    "strike_over_forward",
    "log_moneyness",
    "forward_over_strike",
    "strike_over_spot",
    "spot_over_strike",
    "discounted_strike_over_spot",
    "standardised",
    "strike",
    "delta",
]


class FitOptions(TypedDict, total=False):
    """The keywords of `fit_smile` and `Chain.fit`. None, like leaving one out, is the default.

    method: "arbitrage_free" (the default), "linear", "quadratic", "bspline", "cubic_spline",
        "quadratic_spline", "svi", "sabr" or "lognormal_mixture".
    axis: the moneyness on which a linear, quadratic or spline smile is drawn.
    extrapolation: what those methods do beyond their quotes.
    sabr_beta: the exponent that a SABR fit holds fixed.
    preset: a paper's own settings, which the other keywords then amend.

    These matter only for a chain:

    side: which quotes are fitted.
    filters: "none", or any of "no_activity", "parity", "minimum_tick", "butterfly", "in_the_money",
        "few_strikes" and "early_exercise", in place of the preset's. A mapping of these names to
        True or False amends the preset's instead.
    forward_source: where forwards come from.
    """

    method: str | None
    axis: Axis | None
    extrapolation: Literal["flat", "continue", "none"] | None
    sabr_beta: float | None
    preset: Literal["default", "duque_lopes", "garcia_machado", "tompkins", "pihlaja"] | None
    side: Literal["out_of_the_money", "calls", "puts"] | None
    filters: Iterable[str] | Mapping[str, bool] | None
    forward_source: Literal["automatic", "parity", "spot"] | None


def method_code(method: str) -> int:
    """The library's constant for a method's name."""
    return whole(lib.vs_method_from_name, encode(method).lower())


class FitOptionsHandle(Handle):
    """FitOptions as the library takes them."""

    _c_type = "vs_fit_options"

    def __init__(self, options: FitOptions) -> None:
        if unknown := options.keys() - FitOptions.__annotations__.keys():
            known = ", ".join(FitOptions.__annotations__)
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}; a fit takes {known}")
        preset = enum_value("vs_preset", options.get("preset") or "default")
        self._open(lib.vs_fit_options_create, preset)
        if (method := options.get("method")) is not None:
            lib.vs_fit_options_set_method(self, method_code(method))
        if (axis := options.get("axis")) is not None:
            lib.vs_fit_options_set_axis(self, enum_value("vs_axis", axis))
        if (rule := options.get("extrapolation")) is not None:
            lib.vs_fit_options_set_extrapolation(self, enum_value("vs_extrapolation", rule))
        if (beta := options.get("sabr_beta")) is not None:
            lib.vs_fit_options_set_sabr_beta(self, float(beta))
        if (side := options.get("side")) is not None:
            lib.vs_fit_options_set_side(self, enum_value("vs_side", side))
        if (source := options.get("forward_source")) is not None:
            lib.vs_fit_options_set_forward_source(self, enum_value("vs_forward_source", source))
        if (filters := options.get("filters")) is not None:
            self._set_filters(filters)

    def _set_filters(self, filters: Iterable[str] | Mapping[str, bool]) -> None:
        if isinstance(filters, str):
            filters = [] if filters.lower() == "none" else [filters]
        if not isinstance(filters, Mapping):
            filters = dict.fromkeys(ENUMS["vs_filter"], False) | dict.fromkeys(filters, True)
        for name, enabled in filters.items():
            lib.vs_fit_options_set_filter(self, enum_value("vs_filter", name), bool(enabled))
