"""From the sources that a study accepts to one table of observations."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

from . import _columns, _describe
from ._elementwise import _thread_count
from .chain import Chain
from .errors import FileError, InputError, NoResultWarning, VolsmileError, warn, warn_of_notes
from .reader import Reader, _is_one_source
from .table import Table

_FAULTS_SHOWN = 5


class _Harvest:
    """What one source gave."""

    def __init__(self) -> None:
        self.tables: list[Table] = []
        self.faults: list[VolsmileError] = []
        self.notes: list[str] = []


def _holds_observations(source: Any) -> bool:
    if not (isinstance(source, (Table, Mapping)) or _columns.is_frame(source)):
        return False
    names = {str(name) for name in (source if isinstance(source, Mapping) else source.columns)}
    shapes = any(name.startswith("shape_") for name in names)
    return shapes or ("atm_vol" in names and bool(names & {"vsi", "u_in", "u_out", "u_at", "u_g"}))


def _each_source(sources: Any) -> Iterator[Any]:
    for source in [sources] if _is_one_source(sources) else sources:
        if isinstance(source, (str, os.PathLike)) and os.path.isdir(source):
            entries = (
                each for each in os.scandir(os.fsdecode(source)) if not each.name.startswith(".")
            )
            yield from sorted(each.path for each in entries if each.is_file())
        else:
            yield source


def _chains(source: Any, read_options: Mapping[str, Any]) -> Iterable[Chain]:
    return (
        [source]
        if isinstance(source, Chain)
        else iter(Reader._of(source, read_options)._next, None)
    )


def _harvest(
    source: Any, observe: Callable[[Chain], Table], options: Mapping[str, Any]
) -> _Harvest:
    harvest = _Harvest()
    if _holds_observations(source):
        harvest.tables.append(source if isinstance(source, Table) else Table(source))
        return harvest
    try:
        for chain in _chains(source, options):
            harvest.notes += [] if chain is source else chain.notes
            try:
                harvest.tables.append(observe(chain))
            except InputError as error:
                name = _describe.snapshot(chain.underlying, chain.quote_time)
                harvest.faults.append(InputError(f"{name}: {error}", error.status))
    except (InputError, FileError) as error:
        harvest.faults.append(error)
    return harvest


def gather(
    sources: Any,
    observe: Callable[[Chain], Table],
    read_options: Mapping[str, Any],
    threads: int | None,
    keywords: list[str],
) -> Table:
    """Sources are taken a few at a time, so that a generator of chains is never held whole.

    `keywords` are those given for reading and fitting, which cannot act on observations.
    """
    count, pending, whole = _thread_count(threads), _each_source(sources), _Harvest()
    with ThreadPoolExecutor(count) as pool:
        while batch := list(islice(pending, 4 * count)):
            if keywords and any(map(_holds_observations, batch)):
                raise InputError(f"{keywords[0]} applies to chains, and not to observations")
            for harvest in pool.map(lambda each: _harvest(each, observe, read_options), batch):
                whole.tables += harvest.tables
                whole.faults += harvest.faults
                whole.notes += harvest.notes
    if not whole.tables:
        raise whole.faults[0] if whole.faults else InputError("there is no source to read")
    warn_of_notes(_first_few(list(dict.fromkeys(whole.notes))))
    if whole.faults:
        lines = _first_few([str(fault) for fault in whole.faults])
        warn("\n".join(["these gave no observations:", *lines]), NoResultWarning)
    return whole.tables[0] if len(whole.tables) == 1 else Table.concat(whole.tables)


def _first_few(lines: list[str]) -> list[str]:
    more = len(lines) - _FAULTS_SHOWN
    return lines[:_FAULTS_SHOWN] + ([f"... and {more} more"] if more > 0 else [])
