"""Strikes by delta, in the conventions of the currency market."""

from functools import partial
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from ._elementwise import Kernel
from ._library import enum_value, lib
from .errors import InputError

DeltaConvention: TypeAlias = Literal[
    "forward", "spot", "forward_premium_adjusted", "spot_premium_adjusted"
]
AtmConvention: TypeAlias = Literal["forward", "spot", "delta_neutral"]


def convention_code(convention: str) -> int:
    """The library's constant for a delta convention."""
    return enum_value("vs_delta_convention", convention, "convention")


def atm_code(atm: str) -> int:
    """The library's constant for an at-the-money convention."""
    return enum_value("vs_atm_convention", atm, "atm")


def _for_spot(convention: str, name: str, value: ArrayLike | None) -> ArrayLike:
    """An input that only the spot conventions read."""
    if value is None and convention.lower().startswith("spot"):
        raise InputError(f"the convention {convention!r} needs {name}")
    return 1.0 if value is None else value


def delta_from_strike(
    kind: ArrayLike,
    forward: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    convention: DeltaConvention = "forward",
    foreign_discount: ArrayLike | None = None,
) -> Any:
    """The delta at one volatility, negative for a put. Arguments broadcast.

    The spot conventions need `foreign_discount`, which is forward x discount / spot.
    """
    kernel = Kernel("delta", partial(lib.vs_delta_from_strike, convention_code(convention)))
    foreign = _for_spot(convention, "foreign_discount", foreign_discount)
    return kernel(
        kind=kind, forward=forward, strike=strike, time=time, vol=vol, foreign_discount=foreign
    )


def delta_to_strike(
    kind: ArrayLike,
    forward: ArrayLike,
    delta: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    convention: DeltaConvention = "forward",
    foreign_discount: ArrayLike | None = None,
) -> Any:
    """The reverse of `delta_from_strike`.

    A premium-adjusted call delta has two strikes, and this is the higher, as in the market. A delta
    that no strike has raises InputError with the status "undefined", or is NaN in an array.
    """
    kernel = Kernel("strike", partial(lib.vs_delta_to_strike, convention_code(convention)))
    foreign = _for_spot(convention, "foreign_discount", foreign_discount)
    return kernel(
        kind=kind, forward=forward, delta=delta, time=time, vol=vol, foreign_discount=foreign
    )


def atm_strike(
    forward: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    atm: AtmConvention = "forward",
    convention: DeltaConvention = "forward",
    spot: ArrayLike | None = None,
) -> Any:
    """The at-the-money strike at one volatility: by default the forward. Arguments broadcast."""
    function = partial(lib.vs_atm_strike, atm_code(atm), convention_code(convention))
    spot = _for_spot(atm, "spot", spot)
    return Kernel("strike", function)(forward=forward, time=time, vol=vol, spot=spot)
