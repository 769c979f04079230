"""volsmile study, as a user runs it."""

import contextlib
import json
import os
import pty
import statistics
import subprocess
from pathlib import Path

import pytest
from test_command import COMMAND, SAMPLE, rows, run

PAPERS = ["duque_lopes", "garcia_machado", "tompkins"]


def study(*words, **options):
    return json.loads(run("study", "--json", *words, **options).stdout)


def figure(table, term, name, metric):
    return next(row[metric] for row in table if (row["term"], row["figure"]) == (term, name))


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """The same prices on five days, so that the volatilities rise as the expiries come nearer."""
    folder = tmp_path_factory.mktemp("days")
    for day in range(20, 25):
        text = SAMPLE.read_text().replace("DEMO,2024-05-20", f"DEMO,2024-05-{day}")
        (folder / f"{day}.csv").write_text(text)
    return sorted(folder.iterdir())


def test_the_tables_are_regressions_on_the_exported_observations(days):
    observations = [row for row in rows("study", "--csv", *days) if row["u_in"]]
    x, y = ([float(row[name]) for row in observations] for name in ("days", "u_in"))
    table = study(*days)["duque_lopes"]["maturity"]
    slope = statistics.linear_regression(x, y).slope
    assert figure(table, "days", "coefficient", "u_in") == pytest.approx(slope, rel=1e-10)
    assert figure(table, None, "observations", "u_in") == len(x) > 30


def test_jobs_and_the_cut_into_files_change_nothing(days):
    expected = run("study", "--jobs", 1, *days).stdout
    assert all(title in expected for title in ("[both]", "[percentages]", "[out_of_sample]"))
    assert run("study", "--jobs", 7, *reversed(days)).stdout == expected
    header = SAMPLE.read_text().partition("\n")[0]
    joined = header + "\n" + "".join(day.read_text().partition("\n")[2] for day in days)
    assert run("study", "--jobs", 3, "-", input=joined).stdout == expected


@pytest.mark.parametrize("paper", PAPERS)
def test_exported_observations_give_the_same_study(days, paper, tmp_path):
    parts = [tmp_path / "early.csv", tmp_path / "late.csv"]
    for path, files in zip(parts, (days[:2], days[2:]), strict=True):
        path.write_text(run("study", "--csv", "--study", paper, *files).stdout)
    assert study("--from-observations", *parts)[paper] == study("--study", paper, *days)[paper]


def test_observations_from_elsewhere_need_the_study_named():
    text = "days,atm_vol,u_at\n10,0.2,0.03\n20,0.3,0.02\n30,0.1,0.01\n"
    assert "--study" in run("study", "--from-observations", "-", input=text, status=1).stderr
    result = study("--from-observations", "--study", "duque-lopes", "-", input=text)
    slope = figure(result["duque_lopes"]["maturity"], "days", "coefficient", "u_at")
    assert slope == pytest.approx(-0.001)


def test_bad_files_are_reported_in_order_and_the_run_goes_on(days, tmp_path):
    (junk := tmp_path / "junk\x1b[2J.csv").write_text("nothing,here\n")
    result = run("study", "--json", "--jobs", 4, junk, *days, tmp_path / "absent.csv")
    found = json.loads(result.stdout)
    assert (found["files"], found["chains"]) == (7, 5)
    assert ["junk" in found["failures"][0], "absent" in found["failures"][1]] == [True, True]
    assert "junk?[2J.csv" in result.stderr
    assert "\x1b" not in result.stderr
    assert run("study", junk, status=1).stdout == ""


def test_options_reach_the_studies(days):
    words = "--periods late=2024-05-23.. --widths 0.03 --shocks 2024-05-22 --method quadratic"
    result = study(*words.split(), *days)
    counts = result["garcia_machado"]["counts"]
    totals = {(row["period"], row["kind"], row["width"]): row["smiles"] for row in counts}
    assert totals["late", "call", "3%"] == 2 * 8
    assert result["tompkins"]["events"] == [
        {"event": "shock1", "start": "2024-05-22T00:00:00Z", "source": "given"}
    ]


@pytest.mark.parametrize(
    "words",
    [
        "--jobs 0",
        "--jobs 1.5",
        "--study smith",
        "--periods may",
        "--csv --study tompkins,duque_lopes",
        "--from-observations --widths 0.1",
        "--from-observations --method svi",
    ],
)
def test_wrong_usage(words):
    assert run("study", SAMPLE, *words.split(), status=2).stdout == ""


def test_progress_is_for_terminals_only(days):
    assert "files," not in run("study", *days).stderr
    try:
        reader, terminal = pty.openpty()
    except OSError:
        pytest.skip("there are no pseudo-terminals, as in a bare chroot")
    subprocess.run([COMMAND, "study", *days], stdout=subprocess.PIPE, stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while more := os.read(reader, 4096):
            shown += more
    os.close(reader)
    assert b"5 of 5 files, 5 chains" in shown


def test_the_spx_panel_gives_what_the_docs_say():
    if not (data := os.environ.get("VOLSMILE_MARKET_DATA")):
        pytest.skip("VOLSMILE_MARKET_DATA is not set")
    result = study(*Path(data, "panels", "spx_daily_2019").iterdir())
    assert (result["chains"], result["failures"]) == (41, [])
    for metric in ("u_out", "u_in", "u_at", "u_g"):
        assert figure(result["duque_lopes"]["maturity"], "days", "white_t", metric) < -10
    shares = result["garcia_machado"]["percentages"][0]
    assert shares["LK"] > shares["RRK"] > shares["LS"] > shares["RS"] == 0
    tompkins = result["tompkins"]
    model = {row["term"]: row["coefficient"] for row in tompkins["model"]}
    assert model["strike^3"] > 0 > model["strike*time"]
    assert tompkins["fit"][0]["adjusted_r_squared"] > 0.96
    assert tompkins["out_of_sample"][0]["r_squared"] > 0.96
