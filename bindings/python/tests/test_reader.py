import datetime as dt
import gzip
import io

import numpy as np
import pandas as pd
import polars as pl
import pytest

import volsmile as vs

COLUMNS = ["expiry", "time", "kind", "strike", "bid", "ask"]
DATES = ["quote_date", "expiry"]
BARE = b"type,strike,bid,ask\ncall,100,4,4.2\nput,100,3,3.2\n"


def quotes(chain):
    return sorted(chain.quotes()[COLUMNS].to_csv().splitlines())


def by_kind(path):
    return [part for _, part in pd.read_csv(path).groupby("type")]


def zoned_dates(path):
    frame = pd.read_csv(path, parse_dates=DATES)
    return frame.assign(expiry=frame["expiry"].dt.tz_localize("America/New_York"))


SOURCES = {
    "str": str,
    "bytes": lambda path: path.read_bytes(),
    "text file": lambda path: io.StringIO(path.read_text()),
    "gzip": lambda path: io.BytesIO(gzip.compress(path.read_bytes())),
    "pandas": pd.read_csv,
    "pandas text": lambda path: pd.read_csv(path, dtype=str),
    "pandas dates": lambda path: pd.read_csv(path, parse_dates=DATES),
    "pandas nullable": lambda path: pd.read_csv(path).convert_dtypes(),
    "pandas category": lambda path: pd.read_csv(path, dtype={"type": "category"}),
    "pandas index": lambda path: pd.read_csv(path, parse_dates=DATES).set_index(
        ["expiry", "strike"]
    ),
    "polars": pl.read_csv,
    "polars dates": lambda path: pl.read_csv(path, try_parse_dates=True),
    "polars lazy": pl.scan_csv,
    "mapping": lambda path: pd.read_csv(path).to_dict("list"),
    "records": lambda path: pd.read_csv(path).to_dict("records"),
    "pandas zoned dates": zoned_dates,
    "polars zoned dates": lambda path: pl.read_csv(path, try_parse_dates=True).with_columns(
        pl.col("expiry").cast(pl.Datetime).dt.replace_time_zone("America/New_York")
    ),
    "table": lambda path: vs.Table(pd.read_csv(path)),
    "two frames": by_kind,
}


@pytest.mark.parametrize("make", SOURCES.values(), ids=SOURCES)
def test_every_source_gives_the_same_chain(make, sample_path, chain):
    found = vs.read_chain(make(sample_path))
    assert (found.underlying, found.spot, found.quote_time) == ("DEMO", 5012.5, chain.quote_time)
    assert quotes(found) == quotes(chain)


def test_unnamed_and_repeated_columns_and_two_levels_of_heading(sample_path, chain):
    frame = pd.read_csv(sample_path)
    odd = frame.reset_index(names="").assign(a=1, b=2).rename(columns={"b": "a"})
    assert quotes(vs.read_chain(odd)) == quotes(chain)
    wide = frame.pivot(
        index=["underlying", *DATES, "strike"], columns="type", values=["bid", "ask"]
    )
    assert quotes(vs.read_chain(wide)) == quotes(chain)


def test_the_chain_holds_the_file(sample_path, chain):
    frame = pd.read_csv(sample_path)
    assert (len(chain), chain.expiry_count) == (len(frame), 8)
    assert chain.to_frame().sort_values("line")["ask"].tolist() == frame["ask"].tolist()
    assert "DEMO" in repr(chain) and "European exercise (file)" in repr(chain)


@pytest.mark.parametrize("moment", ["2024-05-20 15:45", "2024-05-20 15:45+02:00"])
def test_a_time_in_a_frame_means_what_it_does_in_a_file(sample_path, moment):
    frame = pd.read_csv(sample_path, nrows=20).assign(quote_date=pd.Timestamp(moment))
    assert vs.read_chain(frame).quote_time == vs.read_chain(frame.to_csv().encode()).quote_time


@pytest.mark.parametrize(
    "date",
    ["2024-05-20", dt.date(2024, 5, 20), pd.Timestamp("2024-05-20"), np.datetime64("2024-05-20")],
    ids=lambda each: type(each).__name__,
)
def test_options_supply_what_the_file_lacks(date):
    chain = vs.read_chain(
        BARE, 101, 0.05, date, expiry="2024-06-19", underlying="X", exercise="american"
    )
    assert (chain.spot, chain.underlying, chain.exercise, chain.exercise_source) == (
        101,
        "X",
        "american",
        "user",
    )
    assert chain.quotes()["time"] == pytest.approx([30 / 365] * 2)


def test_columns_by_name_and_position():
    text = b"a;b;c\n100000;4,5;4,7\n"
    options = {"kind": "call", "time": 0.5, "strike_scale": 1000, "futures": False}
    for columns in ({"strike": "a", "bid": 2, "ask": "c"}, ["strike", "bid", "ask"]):
        table = vs.read_chain(text, spot=100, columns=columns, **options).quotes()
        assert table[["strike", "ask", "time"]].to_records() == [
            {"strike": 100, "ask": 4.7, "time": 0.5}
        ]


def test_dropped_rows_and_notes_reach_the_user():
    with pytest.warns(vs.NoteWarning) as caught:
        chain = vs.read_chain(BARE + b"put,oops,1,2\n", spot=100, time=1)
    assert chain.dropped_rows()["line"].tolist() == [4]
    assert chain.notes and [str(each.message) for each in caught] == ["\n".join(chain.notes)]
    assert caught[0].filename == __file__ and chain.notes[0] in repr(chain)


def test_many_days_come_one_at_a_time(sample_path):
    frame = pd.read_csv(sample_path, nrows=20)
    days = pd.concat(frame.assign(quote_date=f"2024-05-2{day}") for day in range(3))
    reader = vs.read_chains(days)
    assert [(each.quote_time.day, len(each)) for each in reader] == [(20, 20), (21, 20), (22, 20)]
    assert (reader.rows_read, reader.rows_used, len(reader.dropped_rows())) == (60, 60, 0)
    assert vs.read_chain(days, date="2024-05-21").quote_time.day == 21
    with pytest.raises(ValueError, match=r"2024-05-20.*2024-05-21.*read_chains"):
        vs.read_chain(days)


def test_errors(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent.csv"):
        vs.read_chain(tmp_path / "absent.csv")
    with pytest.raises(OSError, match=tmp_path.name):
        vs.read_chain(tmp_path)
    with pytest.raises(vs.InputError, match="expiry"):
        vs.read_chain(BARE)
    with pytest.raises(TypeError, match="delimeter"):
        vs.read_chain(BARE, delimeter=";")
    with pytest.raises(FileNotFoundError, match="StringIO"):
        vs.read_chain(BARE.decode())
    with pytest.raises(TypeError, match="not int"):
        vs.read_chain(3)


@pytest.mark.parametrize(
    "name",
    [
        "yahoo/spy_2025-08-26_yfinance.csv",
        "panels/spx_daily_2019/SPX_20190425.csv.gz",
        "cboe/vix_2016-06-01_eod.csv",
        "deribit/btc_2020-05-21_api.csv",
    ],
)
def test_market_frames_read_as_their_files_do(market_data, name):
    expected = quotes(vs.read_chain(market_data / name))
    frame = pd.read_csv(market_data / name)
    assert quotes(vs.read_chain(frame)) == expected
    assert (
        quotes(vs.read_chain(pl.read_csv(market_data / name, infer_schema_length=None))) == expected
    )
