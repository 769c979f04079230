"""Run by .ci/python-packaging, in an environment that holds only the package and NumPy."""

import importlib.metadata
import math
import pickle
import sys
from pathlib import Path

import volsmile as vs
from volsmile._library import lib

package = Path(vs.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert Path(lib.shared._name).parent == package
assert (package / "py.typed").exists()
assert vs.__version__ == importlib.metadata.version("volsmile")
assert {each.name for each in importlib.metadata.distributions()} == {"numpy", "volsmile"}

assert math.isclose(vs.price("call", 100, 100, 1, 0.2), 100 * math.erf(0.1 / math.sqrt(2)))
surface = vs.read_chain(Path(__file__).parents[3] / "examples/data/sample_chain.csv").fit()
assert pickle.loads(pickle.dumps(surface)).inside_spread > 0.99
assert "DEMO" in repr(surface)

for feature, needed in ((surface.plot, "matplotlib"), (surface.to_frame, "pandas")):
    try:
        feature()
    except ImportError as error:
        assert f"pip install {needed}" in str(error)
    else:
        raise AssertionError(f"{needed} should be absent")
