"""Implied volatilities, smiles, surfaces and risk-neutral densities from option quotes.

    import volsmile as vs

    vs.implied_vol("call", 6.10, 589.14, 590, 8 / 365, rate=0.0198)
    surface = vs.read_chain("quotes.csv").fit()
    surface.smiles[0].density().quantile(0.05)

Volatilities and rates are decimals, rates are continuously compounded, and time is in years.
"""

from ._desk import FxQuote as FxQuote
from ._library import lib as _lib
from .chain import Chain as Chain
from .chain import Market as Market
from .delta import atm_strike as atm_strike
from .delta import delta_from_strike as delta_from_strike
from .delta import delta_to_strike as delta_to_strike
from .density import Density as Density
from .errors import ConvergenceError as ConvergenceError
from .errors import FileError as FileError
from .errors import InputError as InputError
from .errors import NoResultWarning as NoResultWarning
from .errors import NoteWarning as NoteWarning
from .errors import VolsmileError as VolsmileError
from .errors import VolsmileWarning as VolsmileWarning
from .fit_options import FitOptions as FitOptions
from .fx import fx_smile as fx_smile
from .fx import fx_surface as fx_surface
from .historical import ewma_vols as ewma_vols
from .historical import historical_vol as historical_vol
from .hull_white import hull_white_bias as hull_white_bias
from .hull_white import hull_white_implied_vol as hull_white_implied_vol
from .pricer import Greeks as Greeks
from .pricer import ModelSettings as ModelSettings
from .pricer import Pricer as Pricer
from .pricing import binary_greeks as binary_greeks
from .pricing import greeks as greeks
from .pricing import implied_vol as implied_vol
from .pricing import instruction_set as instruction_set
from .pricing import price as price
from .reader import Reader as Reader
from .reader import ReadOptions as ReadOptions
from .reader import read_chain as read_chain
from .reader import read_chains as read_chains
from .regression import Regression as Regression
from .regression import ols as ols
from .shape import Shape as Shape
from .shape import classify as classify
from .shape import wings_from_quotes as wings_from_quotes
from .shape import wings_to_quotes as wings_to_quotes
from .smile import Smile as Smile
from .smile import fit_smile as fit_smile
from .study import DuqueLopes as DuqueLopes
from .study import GarciaMachado as GarciaMachado
from .study import Study as Study
from .study import Tompkins as Tompkins
from .study import duque_lopes as duque_lopes
from .study import garcia_machado as garcia_machado
from .study import observe as observe
from .study import read_observations as read_observations
from .study import tompkins as tompkins
from .surface import Surface as Surface
from .table import Table as Table
from .trading import Leg as Leg
from .trading import Position as Position
from .trading import PositionValue as PositionValue
from .trading import View as View

__version__: str = _lib.vs_version()
