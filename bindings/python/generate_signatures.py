"""Rewrite volsmile/_signatures.py from the public headers. Run it after any change to them."""

import re
from pathlib import Path

HERE = Path(__file__).resolve().parent
HEADERS = HERE.parents[1] / "include" / "volsmile"

PREAMBLE = '''"""The C API as data. Written by generate_signatures.py: do not edit."""

# ruff: noqa: E501
# fmt: off
'''
COMMENT_OR_DIRECTIVE = re.compile(r"/\*.*?\*/|^#[^\n]*", re.DOTALL | re.MULTILINE)
FUNCTION = re.compile(r"VS_API\s+([^;()]*?)\s*\b(vs_\w+)\s*\(([^;]*)\)\s*;")
ENUM = re.compile(r"typedef enum (vs_\w+)\s*\{(.*?)\}", re.DOTALL)


def parameter_types(parameters: str) -> list[str]:
    """The C types in a parameter list, without their names."""
    if parameters.strip() == "void":
        return []
    return [" ".join(re.sub(r"\w+\s*$", "", each).split()) for each in parameters.split(",")]


def function_lines(source: str) -> list[str]:
    """One entry for each function: its result, then its parameters."""
    return [
        f"{name!r}: {(' '.join(result.split()), *parameter_types(parameters))!r},"
        for result, name, parameters in FUNCTION.findall(source)
    ]


def enum_lines(source: str) -> list[str]:
    """One entry for each enum: its constants in lower case, less the words of its own name."""
    lines = []
    for name, body in ENUM.findall(source):
        constants = re.findall(r"(VS_\w+)\s*=\s*(-?\d+)", body)
        words = [constant.lower().split("_") for constant, _ in constants]
        while {each[0] for each in words} in ({word} for word in name.split("_")):
            words = [each[1:] for each in words]
        numbers = [int(value) for _, value in constants]
        values = dict(zip(map("_".join, words), numbers, strict=True))
        lines.append(f"{name!r}: {values!r},")
    return lines


def dictionary(declaration: str, lines: list[str]) -> str:
    """The source of one table."""
    return f"\n{declaration} = {{\n" + "".join(f"    {line}\n" for line in sorted(lines)) + "}\n"


def main() -> None:
    """Write the module."""
    source = "\n".join(path.read_text(encoding="utf-8") for path in sorted(HEADERS.glob("*.h")))
    source = COMMENT_OR_DIRECTIVE.sub("", source)
    tables = dictionary("FUNCTIONS: dict[str, tuple[str, ...]]", function_lines(source))
    tables += dictionary("ENUMS: dict[str, dict[str, int]]", enum_lines(source))
    target = HERE / "volsmile" / "_signatures.py"
    target.write_text(PREAMBLE + tables.replace("'", '"'), encoding="utf-8")


if __name__ == "__main__":
    main()
