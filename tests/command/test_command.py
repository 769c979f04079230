"""The volsmile command, as a user runs it."""

import csv
import io
import itertools
import json
import math
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("VOLSMILE_COMMAND", ROOT / "build" / "bin" / "volsmile")
OEX = ROOT / "examples" / "data" / "oex.csv"
SAMPLE = ROOT / "examples" / "data" / "sample_chain.csv"


def run(*words, status=0, **options):
    result = subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, **options)
    assert result.returncode == status, result.stderr
    return result


def rows(*words, **options):
    return list(csv.DictReader(io.StringIO(run(*words, **options).stdout)))


def surfaces(*words, **options):
    return json.loads(run("fit", "--json", *words, **options).stdout)["surfaces"]


def trapezoid(grid, weight):
    points = [(float(row["price"]), float(row["density"])) for row in grid]
    return sum(
        (b - a) * (weight(a) * f + weight(b) * g) / 2
        for (a, f), (b, g) in itertools.pairwise(points)
    )


def test_iv_gives_the_textbooks_volatilities():
    found = {(row["kind"], row["strike"]): row for row in rows("iv", OEX)}
    for kind, strike, vol in [
        ("put", "550", 0.278164),
        ("put", "585", 0.201297),
        ("call", "590", 0.183769),
        ("call", "610", 0.166580),
    ]:
        assert float(found[kind, strike]["bid_vol"]) == pytest.approx(vol, abs=5e-7)
    assert len(found) == 46
    assert found["call", "680"]["dropped"] == "no_bid"


def test_fit_prints_a_row_per_expiry_and_says_which_exercise():
    heading, header, *table = run("fit", SAMPLE).stdout.splitlines()
    assert "european exercise (file)" in heading
    assert {"forward", "rate", "atm_vol", "rr25", "u_g", "shape", "std"} <= set(header.split())
    assert len(table) == len({row["expiry"] for row in csv.DictReader(SAMPLE.open())})


def test_json_and_csv_agree_and_standard_input_is_read():
    (surface,) = surfaces("-", input=SAMPLE.read_text())
    for expiry, row in zip(surface["expiries"], rows("fit", SAMPLE, "--csv"), strict=True):
        for key in ("time", "forward", "discount", "atm_vol", "inside_spread", "rr25", "bf25"):
            assert expiry[key] == float(row[key])
        assert (expiry["expiry"], expiry["shape"]) == (row["expiry"], row["shape"])
        assert row["quote_time"] == surface["quote_time"]


def test_options_override_the_file():
    (surface,) = surfaces(OEX, "--rate=0.05", "--date", "2002-01-11", "--exercise", "american")
    assert surface["expiries"][0]["time"] == pytest.approx(7 / 365)
    assert surface["expiries"][0]["rate"] == pytest.approx(0.05)
    assert (surface["exercise"], surface["exercise_source"]) == ("american", "user")


def test_a_figure_that_cannot_be_had_is_null():
    (surface,) = surfaces(OEX, "--preset", "duque_lopes", "--filters", "parity,few_strikes")
    assert surface["method"] == "bspline"
    assert surface["expiries"][0]["u_out"] is None


def test_a_chain_that_fails_does_not_stop_the_others(tmp_path):
    header, first, *rest = OEX.read_text().splitlines()
    path = tmp_path / "two.csv"
    path.write_text("\n".join([header, first.replace("OEX", "THIN"), first, *rest]))
    result = run("fit", path, "--json")
    assert [one["underlying"] for one in json.loads(result.stdout)["surfaces"]] == ["OEX"]
    assert "THIN" in result.stderr
    assert "--underlying" in run("density", path, status=1).stderr


def test_the_density_is_that_of_the_fitted_surface():
    expiry = surfaces(SAMPLE)[0]["expiries"][2]
    grid = rows("density", SAMPLE, "--expiry", expiry["expiry"][:10])
    forward = expiry["forward"]
    assert trapezoid(grid, lambda _: 1) == pytest.approx(1, abs=1e-4)
    assert trapezoid(grid, lambda x: x) == pytest.approx(forward, rel=1e-4)
    deviation = math.sqrt(trapezoid(grid, lambda x: (x - forward) ** 2))
    assert deviation == pytest.approx(expiry["std"], rel=1e-3)
    assert float(grid[-1]["cdf"]) == pytest.approx(1, abs=1e-6)
    assert len(rows("density", SAMPLE, "--days", 30, "--points", 50)) == 50


def test_negative_density_is_reported():
    assert "negative density" in run("fit", OEX, "--method", "cubic_spline").stderr
    assert "negative density" in run("density", OEX, "--method", "cubic_spline").stderr
    assert run("fit", OEX, "--method", "cubic_spline", "--quiet").stderr == ""


def test_every_row_is_accounted_for(tmp_path):
    path = tmp_path / "spoilt.csv"
    path.write_text(OEX.read_text().replace("call,600,", "call,soon,"))
    result = run("fit", path, "--json", "--dropped")
    report = json.loads(result.stdout)
    assert (report["rows_read"], report["rows_used"]) == (46, 45)
    assert report["dropped_rows"][0]["line"] == 22
    assert "45 used, 1 dropped" in result.stderr


def test_users_text_stays_text(tmp_path):
    path = tmp_path / "\033[2J.csv"
    assert "\033" not in run("fit", path, status=1).stderr
    assert "\033" not in run("fit", "--\033[2J", status=2).stderr
    path.write_text("\n".join(line.split(",", 1)[1] for line in OEX.read_text().splitlines()))
    assert rows("fit", path, "--csv", "--underlying", "=1+1")[0]["underlying"] == "'=1+1"
    assert surfaces(path, "--underlying", 'A"\\')[0]["underlying"] == 'A"\\'


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 2, "usage"),
        (["smile"], 2, "no command"),
        (["fit"], 2, "name a file"),
        (["fit", OEX, "--spot"], 2, "needs a value"),
        (["fit", OEX, "--spot", "cheap"], 2, "cheap"),
        (["fit", OEX, "--method", "best"], 2, "best"),
        (["fit", OEX, "--side", "left"], 2, "calls, puts"),
        (["fit", OEX, "--json", "--csv"], 2, "not both"),
        (["fit", OEX, "--days", "3"], 2, "no option --days"),
        (["density", SAMPLE], 2, "--expiry"),
        (["density", SAMPLE, "--expiry", "1999-01-15"], 1, "1999-01-15"),
        (["fit", "absent.csv"], 1, "absent.csv"),
        (["fit", OEX, "--date", "2002-02-01"], 1, "expired"),
        (["iv", OEX, "--date", "2002-02-01"], 1, "expired"),
    ],
)
def test_failures_have_their_status_and_print_no_result(words, status, message):
    result = run(*words, status=status)
    assert message in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize("command", ["fit", "iv", "density", "study"])
def test_help(command):
    assert command in run("--help").stdout
    assert "--exercise" in run(command, "--help").stdout


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_a_failure():
    with open("/dev/full", "w") as full:
        result = subprocess.run([COMMAND, "fit", OEX], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 1


def test_the_spx_chain_of_june_2022():
    folder = os.environ.get("VOLSMILE_MARKET_DATA") or pytest.skip("no VOLSMILE_MARKET_DATA")
    (surface,) = surfaces(Path(folder, "cboe", "spx_2022-06-11_new.csv"))
    assert (surface["underlying"], surface["quote_time"]) == ("SPX", "2022-06-10T20:00:00Z")
    assert surface["skipped"][0]["reason"] == "expired"
    assert sum(expiry["quotes"] for expiry in surface["expiries"]) == pytest.approx(8648, abs=5)
    july = next(e for e in surface["expiries"] if e["expiry"] == "2022-07-15T13:30:00Z")
    assert july["discount"] == pytest.approx(0.9988, abs=5e-4)
    assert july["rr25"] == pytest.approx(-0.07, abs=0.02)
    assert surface["vix"] == pytest.approx(27.75, abs=0.5)  # Cboe's close that day
