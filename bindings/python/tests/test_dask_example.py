import io
import os
import runpy
import subprocess
import sys

import pandas as pd
import pytest

import volsmile as vs

pytest.importorskip("distributed")


@pytest.fixture
def files(tmp_path, sample_path):
    """One day; a bad file; three days, of which the second has only crossed quotes; no file."""
    frame = pd.read_csv(sample_path)
    days = [frame.assign(quote_date=f"2024-05-2{day}") for day in (1, 2, 3)]
    days[1]["bid"] = days[1]["ask"] + 1
    pd.concat(days).to_csv(tmp_path / "days.csv", index=False)
    (tmp_path / "bad.csv").write_text("not,a\nchain,file\n")
    return [sample_path, *(tmp_path / name for name in ("bad.csv", "days.csv", "absent.csv"))]


def test_two_worker_processes_gather_one_table_past_bad_files(root, files, surface):
    run = subprocess.run(
        [sys.executable, root / "examples/python/fit_on_dask.py", "--workers", "2", *files],
        env=os.environ | {"PYTHONPATH": os.path.dirname(vs.__path__[0])},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 1 and "3 of 4 files had failures" in run.stderr, run.stderr
    assert "[4/4]" in run.stderr and "FAILED: DEMO at 2024-05-22" in run.stderr
    table = pd.read_csv(io.StringIO(run.stdout), parse_dates=["quote_time"])
    assert table["quote_time"].dt.day.tolist() == [20] * 8 + [21] * 8 + [23] * 8
    assert table["atm_vol"][:8].tolist() == pytest.approx(surface.summary()["atm_vol"], rel=1e-12)


def test_a_workers_observations_feed_a_study(root, files, chain):
    process = runpy.run_path(root / "examples/python/fit_on_dask.py")["process"]
    gathered = pd.read_csv(io.StringIO(process(str(files[0]), "duque_lopes").tables[0].to_csv()))
    direct = vs.duque_lopes(chain).tables["maturity"]["u_in"]
    assert abs(direct[0]) > 0
    assert vs.duque_lopes(gathered).tables["maturity"]["u_in"] == pytest.approx(direct, nan_ok=True)
