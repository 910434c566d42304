"""The command line's commands. Keys and options pass through unread, so Java alone knows them."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

import numpy as np

from . import _session
from ._errors import InputError, InputWarning
from ._result import Result

Case = str | os.PathLike[str] | Mapping[str, Any]


def solve(case: Case, **options: object) -> Result:
    """Solves a case file, or a dict with its keys, in which a field may have `values`.

    The options are the command line's: `order=5`, `bounds=True`, `output=["a.pvd", "a.csv"]`.
    """
    session = _session.current()
    number, report, summary = _run(session, "solve", case, options)
    result = Result(session, number, report, summary)
    _warn(report)
    return result


def run(command: str, case: Case, **options: object) -> dict[str, Any]:
    """The report of any command that takes a case, such as "converge", "upscale" or "export"."""
    session = _session.current()
    number, report, _ = _run(session, str(command), case, options)
    session.forget(number)
    _warn(report)
    return report


def _run(
    session: _session.Session, command: str, case: Case, options: Mapping[str, object]
) -> tuple[int, dict[str, Any], str]:
    if not isinstance(case, (str, os.PathLike, Mapping)):
        raise InputError(f"a case is a path or a dict, not a {type(case).__name__}")
    number, answer = session.call(
        "run",
        command=command,
        case=case if isinstance(case, Mapping) else os.path.join(os.getcwd(), case),
        folder=os.getcwd(),
        options=[word for name, value in options.items() for word in _words(name, value)],
    )
    return number, json.loads(answer["report"]), answer["summary"]


def _warn(report: Mapping[str, Any]) -> None:
    for text in report["warnings"]:
        warnings.warn(text, InputWarning, stacklevel=3)


def _words(name: str, value: object) -> Iterator[str]:
    """A list of numbers is joined by commas. Any other list, or a dict, repeats the option."""
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, (bool, np.bool_)):
        yield from [flag] if value else []
    elif isinstance(value, Mapping):
        yield from (f"{flag}={key}={item}" for key, item in value.items())
    elif isinstance(value, Iterable) and not isinstance(value, str):
        items = list(value)
        if items and all(isinstance(item, Number) for item in items):
            items = [",".join(map(str, items))]
        yield from (f"{flag}={item}" for item in items)
    else:
        yield f"{flag}={value}"
