"""Writes the C table of every public function that the sweeps in this folder walk (see api.h)."""

import re
import sys
from pathlib import Path

DECLARATION = re.compile(r"VS_API\s+([\w\s*]+?)\s*\b(vs_\w+)\(([^)]*)\);")
PLAIN_ROLES = {
    "double": "NUMBER",
    "size_t": "SIZE",
    "int32_t": "FLAG",
    "const char *": "TEXT",
    "const char *const *": "TEXTS",
    "const double *": "NUMBERS",
    "const int32_t *": "CODES",
    "const size_t *": "STRIDES",
    "const uint8_t *": "BYTES",
    "const vs_smile *const *": "SMILES",
    "char **": "NEW_BUFFER",
    "uint8_t **": "NEW_BUFFER",
}


def role_of(c_type: str, handles: set[str]) -> tuple[str, str]:
    """The role of a parameter, and the name of its handle type if it has one."""
    if c_type in PLAIN_ROLES:
        return PLAIN_ROLES[c_type], ""
    base = c_type.removeprefix("const ").rstrip(" *")
    if base not in handles:
        return ("OUTPUT" if c_type.endswith("*") else "ENUM"), ""
    if c_type.endswith("**"):
        return "NEW_HANDLE", base
    return ("HANDLE" if c_type.startswith("const") else "CHANGED_HANDLE"), base


def describe(result: str, name: str, parameters: str, handles: set[str]) -> tuple[str, str]:
    """A function that makes the call, and its row of the table."""
    values, described = [], []
    for index, parameter in enumerate(p for p in parameters.split(",") if p != "void"):
        c_type, label = re.findall(r"\s*(.*?)\s*(\w+)$", parameter)[0]
        role, handle = role_of(c_type, handles)
        member = "pointer" if "*" in c_type else "number" if role == "NUMBER" else "integer"
        values.append(f"({c_type})values[{index}].{member}")
        described.append(f'{{"{label}", "{c_type}", ROLE_{role}, "{handle}"}}')
    call = f"{name}({', '.join(values)})"
    if result == "void":
        kind, body = "NOTHING", f"{call}; return (api_value){{0}};"
    else:
        kind, member = {
            "vs_status": ("STATUS", ".integer = (int64_t)"),
            "double": ("NUMBER", ".number = "),
            "const char *": ("TEXT", ".pointer = (void *)"),
        }.get(result, ("OTHER", ".integer = 0 != " if "*" in result else ".integer = (int64_t)"))
        body = f"return (api_value){{{member}{call}}};"
    thunk = f"static api_value call_{name}(const api_value *values) {{ (void)values; {body} }}"
    listed = ", ".join(described) or "{0}"
    return thunk, f'{{"{name}", call_{name}, RESULT_{kind}, {len(described)}, {{{listed}}}}},'


def main(include: Path, output: Path) -> None:
    source = " ".join(header.read_text() for header in sorted(include.glob("*.h")))
    source = " ".join(re.sub(r"/\*.*?\*/", "", source, flags=re.S).split())
    handles = set(re.findall(r"typedef struct (vs_\w+) \1;", source))
    thunks, rows = zip(
        *(
            describe(result, name, given, handles)
            for result, name, given in DECLARATION.findall(source)
        ),
        strict=True,
    )
    lines = ['#include "abi/api.h"', *thunks, "const api_function API[] = {", *rows, "};"]
    output.write_text("\n".join([*lines, f"const size_t API_COUNT = {len(rows)};\n"]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
