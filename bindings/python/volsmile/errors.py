"""The exceptions and warnings of the package."""

import os.path
import sys
import warnings
from collections.abc import Sequence
from types import FrameType


class VolsmileError(Exception):
    """A failure in the library, with its message. `status` names it, such as "out_of_range"."""

    def __init__(self, message: str, status: str = "invalid_input") -> None:
        super().__init__(message)
        self.status = status


class InputError(VolsmileError, ValueError):
    """An argument or a file's content cannot be used, or the figure asked for does not exist."""


class ConvergenceError(VolsmileError, ArithmeticError):
    """An iteration did not reach its answer."""


class FileError(VolsmileError, OSError):
    """A file could not be opened or read."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class OutOfMemoryError(VolsmileError, MemoryError):
    """An allocation failed."""


class VolsmileWarning(UserWarning):
    """The base of the package's warnings."""


class NoResultWarning(VolsmileWarning, RuntimeWarning):
    """Some elements of a result are NaN. The message counts them by reason."""


class NoteWarning(VolsmileWarning):
    """What was derived, assumed or left out in reading or fitting."""


_BY_STATUS = {"not_converged": ConvergenceError, "io": FileError, "out_of_memory": OutOfMemoryError}
_PACKAGE = os.path.dirname(__file__) + os.sep


def error_for(status: str, message: str) -> VolsmileError:
    """The exception that stands for a status of the library."""
    return _BY_STATUS.get(status, InputError)(message, status)


def warn(message: str, category: type[VolsmileWarning]) -> None:
    """Warn at the line that called into the package, however deep the call has gone."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_notes(notes: Sequence[str]) -> None:
    """Pass the library's notes on, as one warning."""
    if notes:
        warn("\n".join(notes), NoteWarning)
