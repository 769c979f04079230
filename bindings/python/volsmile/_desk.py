"""The methods of a Smile for deltas, FX quotes, binaries and variance."""

import math
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from ._elementwise import Kernel
from ._handle import Handle
from ._library import enum_value, lib, number, numbers
from .delta import AtmConvention, DeltaConvention, atm_code, convention_code

ButterflyConvention: TypeAlias = Literal["market_strangle", "smile"]


class FxQuote(NamedTuple):
    """What a broker quotes at one delta, as volatilities."""

    atm_vol: float
    risk_reversal: float
    butterfly: float


def butterfly_code(convention: str) -> int:
    """The library's constant for a butterfly convention."""
    return enum_value("vs_butterfly_convention", convention, "butterfly")


class DeskMethods(Handle):
    """Part of `Smile`."""

    def delta(
        self,
        kind: ArrayLike,
        strikes: ArrayLike,
        *,
        convention: DeltaConvention = "forward",
        dynamics: Literal["sticky_strike", "sticky_delta", "sticky_local_vol"] = "sticky_strike",
    ) -> Any:
        """The delta at each strike's own volatility.

        The other `dynamics` give the smile-adjusted delta: the smile moves along with the forward
        ("sticky_delta") or the other way ("sticky_local_vol").
        """
        codes = convention_code(convention), enum_value("vs_smile_dynamics", dynamics, "dynamics")
        function = partial(lib.vs_smile_delta, self, *codes)
        return Kernel("delta", function)(kind=kind, strikes=strikes)

    def delta_to_strike(
        self, kind: ArrayLike, delta: ArrayLike, *, convention: DeltaConvention = "forward"
    ) -> Any:
        """The strike that has this delta, negative for a put, at its own volatility."""
        function = partial(lib.vs_smile_delta_to_strike, self, convention_code(convention))
        return Kernel("strike", function)(kind=kind, delta=delta)

    def atm_strike(
        self, *, atm: AtmConvention = "forward", convention: DeltaConvention = "forward"
    ) -> float:
        """The at-the-money strike, at its own volatility. By default it is that of `atm_vol`.

        An FX smile does not remember its conventions: for a broker's, pass atm="delta_neutral" and
        the delta `convention`.
        """
        return number(lib.vs_smile_atm_strike, self, atm_code(atm), convention_code(convention))

    def fx_quote(
        self,
        delta: float = 0.25,
        *,
        convention: DeltaConvention,
        atm: AtmConvention = "delta_neutral",
        butterfly: ButterflyConvention = "market_strangle",
    ) -> FxQuote:
        """The at-the-money volatility, risk reversal and butterfly that a broker would quote.

        A smile does not remember the conventions that it was fitted in, so give them again.
        Asking for the other kind of `butterfly` than was fitted converts between the two.
        """
        codes = atm_code(atm), convention_code(convention), butterfly_code(butterfly)
        return FxQuote(*numbers(3, lib.vs_smile_fx_quote, self, *codes, float(delta)))

    def binary_price(
        self,
        kind: ArrayLike,
        strikes: ArrayLike,
        *,
        payoff: Literal["cash_or_nothing", "asset_or_nothing"] = "cash_or_nothing",
    ) -> Any:
        """The discounted price of a binary option, with the smile's slope taken into account."""
        function = partial(
            lib.vs_smile_binary_price, self, enum_value("vs_binary", payoff, "payoff")
        )
        return Kernel("price", function)(kind=kind, strikes=strikes)

    def variance_swap(self, lower: float = 0.0, upper: float = math.inf) -> float:
        """The fair variance per year, whose root is the quoted volatility.

        It is that of the strip of options between two strikes, which make it a corridor swap.
        """
        return number(lib.vs_smile_variance_swap, self, float(lower), float(upper))
