"""Checks what the shared library exports, and what it calls in its host."""

import re
import subprocess
import sys
from pathlib import Path

# What prints, exits, starts a thread, or reads or changes the state of the process.
FORBIDDEN = re.compile(
    r"(__)?(v?f?printf|f?puts|putchar|perror|_?exit|abort|assert_fail|pthread_create|fork|signal"
    r"|setlocale|setenv|putenv|tzset|localtime(_r)?|mktime|time|s?rand|strtok|atof|(isoc\d+_)?sscanf"
    r"|ctype_\w+|fesetround|fesetenv|gsl_set_error_handler\w*|strdup)(_chk)?"
)


def symbols(nm: str, library: str, which: str) -> list[tuple[str, str]]:
    listing = subprocess.run([nm, "-D", which, library], capture_output=True, text=True, check=True)
    return [(line.split()[-2], line.split()[-1]) for line in listing.stdout.splitlines()]


def faults(root: Path, nm: str, library: str) -> list[str]:
    headers = "".join(path.read_text() for path in (root / "include" / "volsmile").glob("*.h"))
    declared = set(re.findall(r"^VS_API[^(;]*?\b(vs_\w+)\(", headers, re.M))
    exported = [
        (kind, name) for kind, name in symbols(nm, library, "--defined-only") if kind != "A"
    ]
    found = [f"{name} is data" for kind, name in exported if kind != "T"]
    found += [f"{name} has no version" for _, name in exported if "@@VOLSMILE_" not in name]
    names = {name.split("@")[0] for _, name in exported}
    found += [f"{name} is exported but not declared" for name in sorted(names - declared)]
    found += [f"{name} is declared but not exported" for name in sorted(declared - names)]
    return found + [
        f"the library calls {name}"
        for _, name in symbols(nm, library, "--undefined-only")
        if FORBIDDEN.fullmatch(name.split("@")[0])
    ]


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]), sys.argv[2], sys.argv[3])) or 0)
