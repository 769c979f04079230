"""Reading chain files on one core, beside pandas.read_csv, and the memory that streaming takes.

volsmile goes from the file to finished chains, and pandas only to a data frame. Each figure is the
best of several runs that take turns, in CPU time over all threads. Sizes are those of the unzipped
text. The panel is written here; the other files are read from VOLSMILE_MARKET_DATA.

Packages: pandas
"""

import datetime as dt
import gzip
import os
import subprocess
import sys
import tempfile
import time
import timeit
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import volsmile as vs

TARGET = 200
DOWNLOADS = {  # with their title lines, which pandas must be told of
    "cboe/spx_2022-06-11_new.csv": 3,
    "yahoo/spy_2025-08-26_yfinance.csv": 0,
    "panels/ivolatility_spx_2011-01.csv": 0,
    "smiles/gatheral_spx_2023-02-15_ivols.csv": 0,
}
PEAK = """
import sys, volsmile
def peak():
    return int(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
before = peak()
sum(1 for _ in volsmile.read_chains(sys.argv[1]))
print((peak() - before) / 1024)
"""


def write_panel(path: Path, days: int) -> None:
    """12,000 quotes a day, in the layout of historicaloptiondata.com."""
    generator = np.random.default_rng(1)
    with path.open("w") as file:
        file.write(
            "underlying,underlying_last,exchange,optionroot,type,expiration,quotedate,strike,"
            "last,net,bid,ask,volume,openinterest,impliedvol,delta,gamma\n"
        )
        rows = []
        for week in range(30):
            expiry = dt.date(2020, 1, 3) + dt.timedelta(weeks=week)
            for kind, sign in (("call", 1), ("put", -1)):
                for strike in range(2000, 4000, 10):
                    bid = max(sign * (3000 - strike), 0) + generator.uniform(0, 50)
                    volume, interest = generator.geometric([0.3, 0.002]) - 1
                    rows.append(
                        f"SPX,3000.25,CBOE,SPXW{expiry:%y%m%d}{kind[0].upper()}{strike:05}000,"
                        f"{kind},{expiry:%m/%d/%Y},DAY,{strike}.0,{bid:.2f},0.0,{bid:.1f},"
                        f"{bid + 1:.1f},{volume},{interest},{generator.random():.4f},"
                        f"{sign * generator.random():.4f},0.0001\n"
                    )
        for day in pd.bdate_range("2019-03-13", periods=days):
            file.write("".join(rows).replace("DAY", f"{day:%m/%d/%Y}"))


def compare(name: str, paths: Sequence[Path], titles: int = 0) -> None:
    size = sum(
        len(gzip.decompress(path.read_bytes())) if path.suffix == ".gz" else path.stat().st_size
        for path in paths
    )
    calls = [
        lambda: sum(1 for _ in vs.read_chains(paths)),
        lambda: sum(len(pd.read_csv(path, skiprows=titles)) for path in paths),
    ]
    runs = [
        [timeit.timeit(call, timer=time.process_time, number=1) for call in calls]
        for _ in range(40 if size < 1e7 else 5)
    ]
    ours, theirs = size / 1e6 / np.min(runs, axis=0)
    print(f"{name:42}{size / 1e6:7.1f}{ours:10.0f}{theirs:8.0f}{ours / theirs:7.1f}x")


def main() -> None:
    warnings.simplefilter("ignore", vs.NoteWarning)
    print(f"Reading, in MB/s; plain text aims at {TARGET}")
    print(f"{'':42}{'MB':>7}{'volsmile':>10}{'pandas':>8}")
    if "VOLSMILE_MARKET_DATA" in os.environ:
        data = Path(os.environ["VOLSMILE_MARKET_DATA"])
        for name, titles in DOWNLOADS.items():
            compare(name, [data / name], titles)
        compare("panels/spx_daily_2019, gzipped", sorted(data.glob("panels/spx_daily_2019/*.gz")))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "panel.csv")
        write_panel(path, 40)
        compare("a panel of 40 days in one file", [path])
        for days in (10, 160) if sys.platform == "linux" else ():
            write_panel(path, days)
            peak = float(subprocess.check_output([sys.executable, "-Wignore", "-c", PEAK, path]))
            print(f"Streaming {path.stat().st_size / 1e6:.0f} MB adds {peak:.1f} MB at the peak")


if __name__ == "__main__":
    main()
