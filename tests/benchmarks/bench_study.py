"""`volsmile study`, whole process, on the 2019 SPX panel and on ten times as many days.

The longer history repeats the panel 52 weeks apart, so every day is new to the studies. Its peer
is the first of those copies, which is compressed in the same way. Each time is the best of three.

Programs: volsmile_command
"""

import datetime as dt
import functools
import gzip
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

COPIES, RUNS, JOBS, TARGET_SECONDS = 10, 3, 2, 2.0
DATES = re.compile(r"(\d\d/\d\d/\d{4}|\d{6}(?=[CP]\d{8}))")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


@functools.cache
def shifted(date: str, copy: int) -> str:
    style = "%m/%d/%Y" if "/" in date else "%y%m%d"
    return (dt.datetime.strptime(date, style) + dt.timedelta(weeks=52 * copy)).strftime(style)


def write_copies(path: Path, folder: Path) -> None:
    parts = DATES.split(gzip.decompress(path.read_bytes()).decode())
    dates = parts[1::2]
    for copy in range(COPIES):
        parts[1::2] = [shifted(date, copy) for date in dates]
        (folder / f"{copy}_{path.name}").write_bytes(gzip.compress("".join(parts).encode(), 1))


def run_once(files: list[Path], jobs: int) -> Cost:
    command = Path(os.environ["VOLSMILE_BENCH_BUILD"]) / "bin" / "volsmile"
    start = time.perf_counter()
    with subprocess.Popen(
        [command, "study", "--quiet", "--jobs", str(jobs), *files], stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit("volsmile study failed")
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - start, cpu_seconds, usage.ru_maxrss / 1024)


def measure(name: str, files: list[Path], jobs: int) -> float:
    cost = min(run_once(files, jobs) for _ in range(RUNS))
    print(f"{name:<24}{len(files):>6}{jobs:>6}", *(f"{each:>10.2f}" for each in cost), sep="")
    return cost.seconds


def main() -> None:
    if not (data := os.environ.get("VOLSMILE_MARKET_DATA")):
        print("skipped: VOLSMILE_MARKET_DATA is not set")
        return
    panel = sorted(Path(data, "panels", "spx_daily_2019").iterdir())
    print(f"{'':<24}{'days':>6}{'jobs':>6}{'seconds':>10}{'CPU':>10}{'peak MB':>10}")
    measure("the panel", panel, 1)
    seconds = measure("the panel", panel, JOBS)
    with tempfile.TemporaryDirectory() as name:
        for path in panel:
            write_copies(path, Path(name))
        copies = sorted(Path(name).iterdir())
        one = measure("one copy", copies[: len(panel)], JOBS)
        ten = measure("ten copies", copies, JOBS)
    print(f"The panel takes {seconds:.2f} s; the target is {TARGET_SECONDS:g} s.")
    print(f"{COPIES} times the data takes {ten / one:.1f} times as long.")


if __name__ == "__main__":
    main()
