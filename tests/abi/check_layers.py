"""Checks that includes point one way, that GSL stays in its folder, and that examples are thin."""

import re
import sys
from pathlib import Path

LAYERS = [
    "core",
    "numeric",
    "simd",
    "pricing",
    "smile",
    "analytics",
    "chain",
    "surface",
    "io",
    "study",
]
ALLOCATION = re.compile(r"\b(malloc|calloc|realloc|aligned_alloc|free)\(")
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.M)


def sources(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in (".c", ".h"))


def home_layers(root: Path) -> dict[str, int]:
    """The lowest layer that implements a function of each public header."""
    layer_of = {
        name: rank
        for rank, layer in enumerate(LAYERS)
        for path in sources(root / "lib" / layer)
        for name in re.findall(r"^\w[^\n(;]*?\b(vs_\w+)\(", path.read_text(), re.M)
    }
    homes = {}
    for header in (root / "include" / "volsmile").glob("*.h"):
        names = re.findall(r"VS_API[^(;]*?\b(vs_\w+)\(", header.read_text())
        ranks = [layer_of[name] for name in names if name in layer_of]
        homes[f"volsmile/{header.name}"] = min(ranks, default=len(LAYERS))
    return homes


def faults(root: Path) -> list[str]:
    found = []
    homes = home_layers(root)
    for path in sources(root / "lib"):
        layer = path.relative_to(root / "lib").parts[0]
        if ALLOCATION.search(path.read_text()) and path != root / "lib" / "core" / "memory.c":
            found.append(f"{path} allocates past core/memory.h")
        for name in INCLUDE.findall(path.read_text()):
            folder = name.split("/")[0]
            rank = LAYERS.index(folder) if folder in LAYERS else homes.get(name, 0)
            if rank > LAYERS.index(layer) or folder == "..":
                found.append(f"{path} includes {name}, from a later layer")
            if folder == "gsl" and layer != "numeric":
                found.append(f"{path} includes GSL outside lib/numeric")
    for path in sources(root / "examples") + sources(root / "include"):
        found += [
            f"{path} includes {name}, which is private"
            for name in INCLUDE.findall(path.read_text())
            if name.split("/")[0] in [*LAYERS, "gsl", ".."]
        ]
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
