"""Builds docs/api.md from the public headers. With --check it only compares."""

import re
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parent
HEADERS = DOCS.parent / "include" / "volsmile"
FIRST = ["core", "table", "black", "pricer", "chain", "reader", "fit_options", "smile", "surface"]
PLUMBING = re.compile(r'^(#.*|extern "C" \{|\})\n', re.M)
OPENING_COMMENT = re.compile(r"/\*(.*?)\*/\s*", re.S)


def prose(comment: str) -> str:
    """A comment as Markdown, in which indented lines keep their layout."""
    lines = [re.sub(r"^ \* ?", "", line).rstrip() for line in comment.strip(" ").splitlines()]
    text, indented = [], False
    for line in lines:
        if line.startswith("  ") != indented and line:
            indented = not indented
            text.append("```text" if indented else "```")
        text.append(line[2:] if indented else re.sub(r"\b((?:vs|VS)_\w+)", r"`\1`", line))
    return "\n".join(text + ["```"] * indented).replace("\n\n```\n", "\n```\n\n").strip()


def section(header: Path) -> tuple[str, str]:
    """The header's row in the contents, and its part of the page."""
    blocks = re.split(r"\n\n+(?=\S)", PLUMBING.sub("\n", header.read_text()).strip())
    parts = [f"## {header.name}"]
    for block in blocks:
        comment = OPENING_COMMENT.match(block)
        code = block[comment.end() :] if comment else block
        if comment:
            parts.append(prose(comment[1]))
        if code.strip():
            code = re.sub(r"^VS_API |^ {7}(?= {4})(?!.*/\*)", "", code.strip(), flags=re.M)
            parts.append(f"```h\n{code}\n```")
    summary = " ".join(re.split(r"\.\s", parts[1] + " ")[0].split())
    return f"| [{header.name}](#{header.stem}h) | {summary} |", "\n\n".join(parts)


def page() -> str:
    headers = sorted(
        (path for path in HEADERS.glob("*.h") if path.stem != "volsmile"),
        key=lambda path: ([*FIRST, path.stem].index(path.stem), path.stem),
    )
    rows, sections = zip(*map(section, headers), strict=True)
    opening = (
        "# C API reference\n\n`#include <volsmile/volsmile.h>` brings in every header. Each "
        "comment describes the\ndeclarations below it. `python3 docs/build_reference.py` builds "
        "this page from the headers.\n\n| Header | Subject |\n|---|---|\n"
    )
    return opening + "\n".join(rows) + "\n\n" + "\n\n".join(sections) + "\n"


if __name__ == "__main__":
    target = DOCS / "api.md"
    if "--check" not in sys.argv:
        target.write_text(page())
    elif target.read_text() != page():
        sys.exit("docs/api.md is out of date: run python3 docs/build_reference.py")
