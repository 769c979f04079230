"""Implied volatilities, smiles, surfaces and risk-neutral densities from option quotes.

    import volsmile as vs

    vs.implied_vol("call", 6.10, 589.14, 590, 8 / 365, rate=0.0198)
    surface = vs.read_chain("quotes.csv").fit()
    surface.smiles[0].density().quantile(0.05)

Volatilities and rates are decimals, rates are continuously compounded, and time is in years.
Only the names in `__all__` are public; the submodules are not.
"""

from ._desk import FxQuote
from ._library import lib as _lib
from .chain import Chain, Market
from .delta import atm_strike, delta_from_strike, delta_to_strike
from .density import Density
from .errors import (
    ConvergenceError,
    FileError,
    InputError,
    NoResultWarning,
    NoteWarning,
    VolsmileError,
    VolsmileWarning,
)
from .fit_options import FitOptions
from .fx import fx_smile, fx_surface
from .historical import ewma_vols, historical_vol
from .hull_white import hull_white_bias, hull_white_implied_vol
from .pricer import Greeks, ModelSettings, Pricer
from .pricing import binary_greeks, greeks, implied_vol, instruction_set, price
from .reader import Reader, ReadOptions, read_chain, read_chains
from .regression import Regression, ols
from .shape import Shape, classify, wings_from_quotes, wings_to_quotes
from .smile import Smile, fit_smile
from .study import (
    DuqueLopes,
    GarciaMachado,
    Study,
    Tompkins,
    duque_lopes,
    garcia_machado,
    observe,
    read_observations,
    tompkins,
)
from .surface import Surface
from .table import Table
from .trading import Leg, Position, PositionValue, View

__all__ = [
    "Chain",
    "ConvergenceError",
    "Density",
    "DuqueLopes",
    "FileError",
    "FitOptions",
    "FxQuote",
    "GarciaMachado",
    "Greeks",
    "InputError",
    "Leg",
    "Market",
    "ModelSettings",
    "NoResultWarning",
    "NoteWarning",
    "Position",
    "PositionValue",
    "Pricer",
    "ReadOptions",
    "Reader",
    "Regression",
    "Shape",
    "Smile",
    "Study",
    "Surface",
    "Table",
    "Tompkins",
    "View",
    "VolsmileError",
    "VolsmileWarning",
    "atm_strike",
    "binary_greeks",
    "classify",
    "delta_from_strike",
    "delta_to_strike",
    "duque_lopes",
    "ewma_vols",
    "fit_smile",
    "fx_smile",
    "fx_surface",
    "garcia_machado",
    "greeks",
    "historical_vol",
    "hull_white_bias",
    "hull_white_implied_vol",
    "implied_vol",
    "instruction_set",
    "observe",
    "ols",
    "price",
    "read_chain",
    "read_chains",
    "read_observations",
    "tompkins",
    "wings_from_quotes",
    "wings_to_quotes",
]

__version__: str = _lib.vs_version()
