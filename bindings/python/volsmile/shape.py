"""Three-point readings of a smile: the seventeen shapes, the U metrics, and wing quotes."""

from typing import Any, Literal, TypeAlias

from ._handle import Handle
from ._library import enum_value, lib, numbers

WingConvention: TypeAlias = Literal["market", "textbook"]
Metric: TypeAlias = Literal["u_in", "u_out", "u_at", "u_g"]


class Shape(Handle):
    """The class of a smile among the seventeen of Garcia-Machado and Rybczynski.

    It comes from `classify` or `Smile.shape`.
    """

    _c_type = "vs_shape"
    _tolerances = (0.0, 0.0)

    @property
    def number(self) -> int:
        """The paper's number for the class, from 1 to 17."""
        return int(lib.vs_shape_class_of(self))

    @property
    def name(self) -> str:
        """Such as "Left Smirk"."""
        return str(lib.vs_shape_class_name(self.number))

    @property
    def abbreviation(self) -> str:
        """Such as "LK"."""
        return str(lib.vs_shape_class_abbreviation(self.number))

    @property
    def left(self) -> float:
        """The volatility at the lower strike."""
        return float(lib.vs_shape_left_vol(self))

    @property
    def atm(self) -> float:
        """The volatility at the middle strike."""
        return float(lib.vs_shape_atm_vol(self))

    @property
    def right(self) -> float:
        """The volatility at the higher strike."""
        return float(lib.vs_shape_right_vol(self))

    def metric(self, metric: Metric) -> float:
        """A measure of Duque and Lopes on these three points. See `Smile.metric`.

        `smile.shape().metric(...)` reads at K/F = 0.95, 1 and 1.05, and so differs from
        `smile.metric(...)`, which reads at F/K = 1.06, 1 and 0.94.
        """
        return float(lib.vs_shape_metric(self, enum_value("vs_metric", metric)))

    def __repr__(self) -> str:
        vols = f"{self.left:.2%}, {self.atm:.2%}, {self.right:.2%}"
        return f"<Shape {self.abbreviation}, {self.name}: {vols}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_vols, (self.left, self.atm, self.right, *self._tolerances)


def _from_vols(*arguments: float) -> Shape:
    shape = Shape._create(lib.vs_shape_from_vols, *map(float, arguments))
    shape._tolerances = (arguments[3], arguments[4])
    return shape


def classify(
    left: float, atm: float, right: float, *, tolerance: float = 0.0, level_share: float = 0.0
) -> Shape:
    """The shape of the volatilities at a lower, a middle and a higher strike.

    Two volatilities are equal if they differ by at most `tolerance`. The wings are also level if
    they differ by at most `level_share` of the smile's depth; the paper's share is 0.10.
    """
    return _from_vols(left, atm, right, tolerance, level_share)


def wings_to_quotes(
    put_vol: float, atm_vol: float, call_vol: float, *, convention: WingConvention = "market"
) -> tuple[float, float]:
    """The (risk reversal, butterfly) of three volatilities. See `Smile.risk_reversal`."""
    code = enum_value("vs_wing_convention", convention, "convention")
    vols = map(float, (put_vol, atm_vol, call_vol))
    risk_reversal, butterfly = numbers(2, lib.vs_wings_to_quotes, code, *vols)
    return risk_reversal, butterfly


def wings_from_quotes(
    atm_vol: float, risk_reversal: float, butterfly: float, *, convention: WingConvention = "market"
) -> tuple[float, float]:
    """The (put, call) volatilities behind these quotes."""
    code = enum_value("vs_wing_convention", convention, "convention")
    quotes = map(float, (atm_vol, risk_reversal, butterfly))
    put_vol, call_vol = numbers(2, lib.vs_wings_from_quotes, code, *quotes)
    return put_vol, call_vol
