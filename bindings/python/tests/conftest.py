import os
from pathlib import Path

import pytest

import volsmile as vs

ROOT = Path(__file__).resolve().parents[3]
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def market_data():
    folder = os.environ.get("VOLSMILE_MARKET_DATA")
    if not folder:
        pytest.skip("VOLSMILE_MARKET_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def sample_path():
    return ROOT / "examples" / "data" / "sample_chain.csv"


@pytest.fixture(scope="session")
def chain(sample_path):
    return vs.read_chain(sample_path)


@pytest.fixture(scope="session")
def surface(chain):
    return chain.fit()


@pytest.fixture
def pyplot():
    module = pytest.importorskip("matplotlib.pyplot")
    yield module
    module.close("all")
