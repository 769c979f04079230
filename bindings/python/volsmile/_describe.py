"""Phrases for printed objects and for the titles of plots."""

import datetime as dt
from collections.abc import Callable, Sequence

from .errors import VolsmileError


def duration(time: float) -> str:
    """Years to expiry in the unit that a person would use."""
    days = 365 * time
    if days < 1:
        return f"{24 * days:.1f} hours"
    if days > 730:
        return f"{time:.1f} years"
    return count(round(days), "day", "days")


def horizon(expiry: dt.datetime | None, time: float) -> str:
    """Such as "2024-06-21 (32 days)"."""
    return f"{expiry:%Y-%m-%d} ({duration(time)})" if expiry else duration(time)


def snapshot(underlying: str, quote_time: dt.datetime | None) -> str:
    """Such as "SPX 2024-05-20 20:00 UTC"; as much of it as is known."""
    return f"{underlying} {quote_time:%Y-%m-%d %H:%M} UTC".strip() if quote_time else underlying


def count(number: int, one: str, many: str) -> str:
    """Such as "1 expiry" or "1,200 quotes"."""
    return f"{number:,} {one if number == 1 else many}"


def if_defined(template: str, figure: Callable[[], float]) -> list[str]:
    """The figure in words, or nothing if it does not exist: printing an object must not fail."""
    try:
        return [template.format(figure())]
    except VolsmileError:
        return []


def with_notes(lines: Sequence[str], notes: Sequence[str]) -> str:
    """The lines, then a line for each note."""
    return "\n".join([*lines, *(f"note: {note}" for note in notes)])
