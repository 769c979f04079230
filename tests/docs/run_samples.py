"""Runs the code samples of the README and docs/ against an installed library.

A `c` block is a whole program. The `python` blocks of a page are one script. In an `sh` block the
lines that call `volsmile` are run; the others install or build, and other checks cover them.
Everything runs in a scratch copy of examples/data.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)
COMPILE = "cc -Wall -Wextra -Werror sample.c $(pkg-config --cflags --libs volsmile) -lm -o sample"


def samples(page: Path) -> list[tuple[str, str, str]]:
    """For each sample: the file to write, its text, and the command that runs it."""
    blocks = BLOCK.findall(page.read_text())
    found = [("sample.c", code, f"{COMPILE} && ./sample") for kind, code in blocks if kind == "c"]
    script = "\n".join(code for kind, code in blocks if kind == "python")
    if script:
        found.append(("sample.py", script, f"'{sys.executable}' sample.py"))
    lines = "".join(code for kind, code in blocks if kind == "sh").replace("\\\n", " ").splitlines()
    return found + [
        ("sample.sh", line, "bash -o pipefail sample.sh")
        for line in lines
        if line.startswith("volsmile ")
    ]


def main(prefix: str, libraries: str) -> int:
    environment = os.environ | {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": f"{libraries}/pkgconfig",
        "LD_LIBRARY_PATH": libraries,
        "VOLSMILE_LIBRARY": f"{libraries}/libvolsmile.so",
        "PYTHONPATH": str(ROOT / "bindings" / "python"),
        "MPLBACKEND": "agg",
    }
    passed = failed = 0
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(ROOT / "examples" / "data", scratch, dirs_exist_ok=True)
            for name, text, command in samples(page):
                Path(scratch, name).write_text(text)
                result = subprocess.run(
                    command,
                    shell=True,
                    cwd=scratch,
                    env=environment,
                    capture_output=True,
                    text=True,
                )
                passed += result.returncode == 0
                if result.returncode != 0:
                    failed += 1
                    print(f"{page.name}: this sample fails:\n{text}\n{result.stderr}")
    print(f"docs: {passed} passed, {failed} failed")
    return int(failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2]))
