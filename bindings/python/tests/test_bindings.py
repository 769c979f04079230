"""The signature table against the compiler, the exported symbols and the package's source."""

import ast
import ctypes
import inspect
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import volsmile as vs
from volsmile import _library
from volsmile._library import lib
from volsmile._signatures import ENUMS, FUNCTIONS

PACKAGE = Path(vs.__file__).parent
STALE = "run bindings/python/generate_signatures.py"

# Shorthands for C callers. The package does the same job in the way that is named.
SHORTHANDS = {
    "vs_chain_read": "read_chain runs a reader, which also gives the dropped rows",
    "vs_chain_clear_quotes": "a Chain is immutable, so a new one is made",
    "vs_json_quote": "json.dumps",
}


def compiler(root, source, *flags):
    return subprocess.run(
        [os.environ.get("CC", "cc"), "-std=c11", f"-I{root / 'include'}", *flags, "-xc", "-"],
        input="#include <volsmile/volsmile.h>\n" + source,
        capture_output=True,
        text=True,
    )


def prototype_check(name, result, *parameters):
    pointer = f"{result} (*)({', '.join(parameters) or 'void'})"
    return f'_Static_assert(_Generic(&{name}, {pointer}: 1, default: 0), "{name}");\n'


def test_every_exported_function_is_in_the_table():
    listing = subprocess.check_output(["nm", "-g", "-D", lib.shared._name], text=True)
    assert set(re.findall(r" [TiW] (vs_\w+)", listing)) == set(FUNCTIONS), STALE


def test_the_compiler_agrees_with_every_signature(root):
    checks = "".join(prototype_check(name, *types) for name, types in FUNCTIONS.items())
    outcome = compiler(root, checks, "-fsyntax-only")
    assert outcome.returncode == 0, f"{STALE}\n{outcome.stderr}"


def test_a_wrong_signature_is_caught(root):
    wrong = prototype_check("vs_smile_vol", "vs_status", "const vs_smile *", "size_t", "double *")
    assert "vs_smile_vol" in compiler(root, wrong, "-fsyntax-only").stderr


def describe(bound):
    """A C expression that is true if the type T is passed as ctypes passes this one."""
    if bound is None:
        return "__builtin_types_compatible_p(T, void)"
    if bound is ctypes.c_double:
        return "__builtin_types_compatible_p(T, double)"
    if isinstance(bound, _library._Numbers):
        return describe(bound.element).replace("T", "__typeof__((__typeof__(*(T)0))0)")
    is_integer = getattr(bound, "_type_", None) in tuple("bBiIlLqQ")
    type_class = (
        f"__builtin_classify_type((T)0) == __builtin_classify_type({0 if is_integer else '&p'})"
    )
    return f"{type_class} && sizeof(T) == {ctypes.sizeof(bound)}"


def test_ctypes_passes_each_type_as_c_does(root):
    checks = {"static char p;\n": None}
    for name, c_types in FUNCTIONS.items():
        function = getattr(lib, name)
        for c_type, bound in zip(c_types, [function.restype, *function.argtypes], strict=True):
            condition = describe(bound).replace("T", c_type)
            checks[f'_Static_assert({condition}, "{c_type}");\n'] = None
    outcome = compiler(root, "".join(checks), "-fsyntax-only")
    assert outcome.returncode == 0, outcome.stderr


def test_enums_match_the_headers(root):
    headers = compiler(root, "", "-E").stdout
    declared = dict(re.findall(r"enum (vs_\w+) {([^}]*)}", headers))
    assert set(declared) == set(ENUMS), STALE
    for enum, values in ENUMS.items():
        assert declared[enum].count("=") == len(values), STALE
        for name, value in values.items():
            assert re.search(rf"_{name.upper()} = {value}\b", declared[enum]), STALE


def test_the_package_uses_every_function():
    used = {
        node.attr
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute) and node.attr.startswith("vs_")
    }
    destructors = {f"{each._c_type}_free" for each in descendants(vs._handle.Handle)}
    assert used | destructors == set(FUNCTIONS) - set(SHORTHANDS)


def descendants(cls):
    for child in cls.__subclasses__():
        if hasattr(child, "_c_type"):
            yield child
        yield from descendants(child)


def test_the_shorthands_are_callable_too(sample_path, chain):
    assert len(vs.Chain._create(lib.vs_chain_read, str(sample_path), None)) == len(chain)
    assert _library.text(lib.vs_json_quote, 'a"b') == r'"a\"b"'


def test_memory_of_the_wrong_type_never_reaches_c(chain):
    smile = vs.fit_smile([90, 110], [0.2, 0.2], forward=100, time=1, method="linear")
    for strikes in (np.ones(4, np.float32), np.ones(8)[::2], [1.0] * 4):
        with pytest.raises(ctypes.ArgumentError):
            lib.vs_smile_vol_array(smile, 4, strikes, np.empty(4), None)
    with pytest.raises(ctypes.ArgumentError):
        lib.vs_smile_time(chain)


def test_every_public_name_has_a_docstring():
    public = [getattr(vs, name) for name in vs.__all__]
    members = [
        member
        for each in filter(inspect.isclass, public)
        for name, member in vars(each).items()
        if name[0] != "_" and isinstance(member, (property, classmethod, type(describe)))
    ]
    assert len(members) > 50
    assert [each for each in public + members if not each.__doc__] == []


def test_all_lists_everything_but_the_submodules():
    visible = [k for k, each in vars(vs).items() if k[0] != "_" and not inspect.ismodule(each)]
    assert sorted(vs.__all__) == sorted(visible)
    imported = {}
    exec("from volsmile import *", imported)
    assert imported["price"] is vs.price
    assert not any(map(inspect.ismodule, imported.values()))


def test_none_is_no_setting_where_it_stands_for_a_null_handle():
    with pytest.raises(vs.InputError, match="one of 'european', 'american', not 'none'"):
        vs.Pricer(100, model="binomial", exercise="none")
