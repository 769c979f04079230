import datetime as dt
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import volsmile as vs

MOMENT = dt.datetime(2024, 5, 20, 20, 0, tzinfo=dt.timezone.utc)
ROWS = [
    {"number": 0.5, "integer": 3, "boolean": True, "instant": MOMENT, "text": "ünï <b>"},
    {"number": None, "integer": None, "boolean": None, "instant": None, "text": None},
]


@pytest.fixture
def table():
    return vs.Table({name: [row[name] for row in ROWS] for name in ROWS[0]})


def test_every_type_survives_with_its_missing_cells(table):
    assert table.to_records() == ROWS
    assert pickle.loads(pickle.dumps(table)).to_records() == ROWS
    assert table.to_frame("polars").to_dicts() == ROWS
    for library in ("pandas", "polars"):
        assert vs.Table(table.to_frame(library)).to_records() == ROWS


def test_pandas_types(table):
    frame = table.to_frame()
    assert [str(frame[name].dtype) for name in ("integer", "boolean")] == ["Int64", "boolean"]
    assert frame["instant"][0] == MOMENT
    assert frame.isna().to_numpy().tolist() == [[False] * 5, [True] * 5]
    assert vs.Table({"n": [1, 2]}).to_frame()["n"].dtype == np.int64


def test_zones_become_utc():
    local = pd.DataFrame({"at": [pd.Timestamp("2024-05-20 16:00", tz="America/New_York")]})
    zoned = pl.DataFrame({"at": [MOMENT]}).select(pl.col("at").dt.convert_time_zone("Asia/Tokyo"))
    for frame in (local, zoned, zoned.lazy()):
        assert vs.Table(frame).to_records() == [{"at": MOMENT}]


def test_selecting_and_joining(table):
    assert table[["text", "number"]].columns == ["text", "number"]
    assert vs.Table.concat([table, table]).to_records() == ROWS * 2
    labelled = table.with_columns(file="a.csv", row=[1, 2])
    assert labelled.to_records()[1] == {"file": "a.csv", "row": 2, **ROWS[1]}
    assert "text" in table and len(table) == 2
    with pytest.raises(KeyError, match="there are number, integer"):
        table["strike"]


def test_a_column_is_a_copy(table):
    table["number"][0] = 7
    assert table["number"][0] == 0.5


def test_text_forms(table):
    assert json.loads(table.to_json())[0]["instant"] == "2024-05-20T20:00:00Z"
    assert table.to_csv().splitlines()[0] == "number,integer,boolean,instant,text"
    assert "&lt;b&gt;" in table._repr_html_()
    long = repr(vs.Table({"n": np.arange(1000)})).split()
    assert long[-4:] == ["998", "999", "[1000", "rows]"] and len(long) < 20


def test_bad_columns_are_refused():
    with pytest.raises(ValueError, match="'b' has 1 rows"):
        vs.Table({"a": [1, 2], "b": [1]})
    with pytest.raises(ValueError, match="NUL"):
        vs.Table({"a": ["x\0y"]})
