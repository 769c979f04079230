import re
import runpy

import pytest


@pytest.fixture
def run(root, monkeypatch, capsys):
    def run_example(name, *arguments):
        monkeypatch.setattr("sys.argv", [name, *map(str, arguments)])
        runpy.run_path(str(root / "examples" / "python" / name), run_name="__main__")
        return capsys.readouterr().out

    return run_example


def test_the_fx_desk_gets_its_strangles_back(run):
    strangles = re.findall(r"^\d[MY] .* (\S+)% +\S+%$", run("fx_desk.py"), re.MULTILINE)
    assert strangles == ["0.240", "0.270", "0.300", "0.330"]


def test_the_risk_manager_sees_a_fatter_tail_than_the_lognormal(run, surface):
    implied, flat = map(float, re.findall(r"(\S+)%", run("risk_manager.py"))[:2])
    smile, level = surface.smile_at(30 / 365), 0.9 * 5012.5
    spread = (smile.price("put", level + 0.5) - smile.price("put", level - 0.5)) / smile.discount
    assert implied == pytest.approx(100 * spread, abs=0.006)
    assert implied > 2 * flat


@pytest.mark.usefixtures("pyplot")
def test_the_trader_gets_four_legs_and_a_picture(run, tmp_path):
    assert "<Position of 4 legs>" in run("trader.py", tmp_path / "view.png")
    assert (tmp_path / "view.png").read_bytes().startswith(b"\x89PNG")
