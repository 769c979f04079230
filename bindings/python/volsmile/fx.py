"""Currency smiles from broker quotes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Array, numeric, vector
from ._desk import ButterflyConvention, butterfly_code
from ._handle import Handle
from ._library import lib
from .delta import AtmConvention, DeltaConvention, atm_code, convention_code
from .errors import InputError, warn_of_notes
from .fit_options import FitOptions, FitOptionsHandle
from .smile import Smile
from .surface import Surface

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Quotes(Handle):
    _c_type = "vs_fx_quotes"


def _by_tenor(names: str | Sequence[str], argument: str, count: int) -> list[str]:
    listed = [names] * count if isinstance(names, str) else list(names)
    if len(listed) != count:
        raise InputError(f"{argument} has {len(listed)} values, where {count} are needed")
    return listed


def _by_tenor_and_delta(values: ArrayLike, name: str, shape: tuple[int, int]) -> Array:
    array = numeric(values, name).astype(np.float64)
    if array.shape != shape and not (array.ndim < 2 and 1 in shape and array.size == max(shape)):
        raise InputError(
            f"{name} has the shape {array.shape}, where {shape[0]} tenors by {shape[1]} deltas "
            "are needed"
        )
    return array.reshape(shape)


def fx_surface(
    *,
    spot: float,
    forward: ArrayLike,
    time: ArrayLike,
    discount: ArrayLike,
    atm_vol: ArrayLike,
    risk_reversals: ArrayLike,
    butterflies: ArrayLike,
    deltas: ArrayLike = (0.25, 0.10),
    convention: DeltaConvention | Sequence[DeltaConvention],
    atm: AtmConvention | Sequence[AtmConvention] = "delta_neutral",
    butterfly: ButterflyConvention = "market_strangle",
    **options: Unpack[FitOptions],
) -> Surface:
    """A surface that reprices a broker's quotes, all in decimals.

    `forward`, `time`, `discount` (domestic) and `atm_vol` have a value for each tenor, and so may
    the delta `convention` and `atm`. `risk_reversals` and `butterflies` have a row for each tenor
    and a column for each of `deltas`; NaN in both leaves that delta out of that tenor.

    `butterfly` says whether they are the broker's market strangles or smile butterflies. The
    `options` are those of `FitOptions`. A method that does not interpolate, such as "sabr", comes
    as close as it can and tells its miss in a NoteWarning.

    The smiles do not remember these conventions. `Smile.fx_quote` takes them again and gives the
    quotes back; `atm_vol`, `risk_reversal` and `butterfly` use the forward and forward delta.
    """
    times, deltas = vector(time, "time"), vector(deltas, "deltas")
    count, shape = len(times), (len(times), len(deltas))
    tenors = zip(
        vector(forward, "forward", count).tolist(),
        times.tolist(),
        vector(discount, "discount", count).tolist(),
        map(atm_code, _by_tenor(atm, "atm", count)),
        map(convention_code, _by_tenor(convention, "convention", count)),
        vector(atm_vol, "atm_vol", count).tolist(),
        strict=True,
    )
    reversals = _by_tenor_and_delta(risk_reversals, "risk_reversals", shape)
    flies = _by_tenor_and_delta(butterflies, "butterflies", shape)
    quotes = _Quotes._create(lib.vs_fx_quotes_create, float(spot), butterfly_code(butterfly))
    for tenor, reversal, fly in zip(tenors, reversals, flies, strict=True):
        given = ~(np.isnan(reversal) & np.isnan(fly))
        wings = deltas[given], reversal[given], fly[given]
        lib.vs_fx_quotes_add(quotes, *tenor, int(given.sum()), *wings)
    surface = Surface._create(lib.vs_fx_quotes_fit, quotes, FitOptionsHandle(options))
    warn_of_notes(surface.notes)
    return surface


def fx_smile(
    *,
    spot: float,
    forward: float,
    time: float,
    discount: float,
    atm_vol: float,
    risk_reversals: ArrayLike,
    butterflies: ArrayLike,
    deltas: ArrayLike = (0.25, 0.10),
    convention: DeltaConvention,
    atm: AtmConvention = "delta_neutral",
    butterfly: ButterflyConvention = "market_strangle",
    **options: Unpack[FitOptions],
) -> Smile:
    """`fx_surface` for one tenor, with a risk reversal and a butterfly for each of `deltas`.

    The smile does not remember its conventions: give them again to `Smile.fx_quote`.
    """
    return fx_surface(
        spot=spot,
        forward=forward,
        time=float(time),
        discount=discount,
        atm_vol=atm_vol,
        risk_reversals=risk_reversals,
        butterflies=butterflies,
        deltas=deltas,
        convention=convention,
        atm=atm,
        butterfly=butterfly,
        **options,
    ).smiles[0]
