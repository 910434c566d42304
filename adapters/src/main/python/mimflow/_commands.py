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
    result = _result("solve", case, options)
    warn(result.report)
    return result


def fit(case: Case, **options: object) -> Result:
    """Fits a case to its observations, and returns the solution at the fitted values."""
    result = _result("fit", case, options)
    warn(result.report)
    return result


def run(command: str, case: Case, **options: object) -> dict[str, Any]:
    """The report of any command that takes a case, such as "sweep", "converge" or "upscale"."""
    session = _session.current()
    number, report, _ = _run(session, str(command), case, options)
    session.forget(number)
    warn(report)
    return report


def request(case: Case, options: Mapping[str, object]) -> dict[str, object]:
    """A case and its options, as Java takes them."""
    if not isinstance(case, (str, os.PathLike, Mapping)):
        raise InputError(f"a case is a path or a dict, not a {type(case).__name__}")
    return {
        "case": case if isinstance(case, Mapping) else os.path.join(os.getcwd(), case),
        "folder": os.getcwd(),
        "options": [word for name, value in options.items() for word in _words(name, value)],
    }


def _result(command: str, case: Case, options: Mapping[str, object]) -> Result:
    session = _session.current()
    return Result(session, *_run(session, command, case, options))


def _run(
    session: _session.Session, command: str, case: Case, options: Mapping[str, object]
) -> tuple[int, dict[str, Any], str]:
    number, answer = session.call("run", command=command, **request(case, options))
    return number, json.loads(answer["report"]), answer["summary"]


def warn(report: Mapping[str, Any]) -> None:
    for text in report["warnings"]:
        warnings.warn(text, InputWarning, stacklevel=3)


def _words(name: str, value: object) -> Iterator[str]:
    """A list of numbers is joined by commas. Any other list, or a dict, repeats the option."""
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, (bool, np.bool_)):
        yield from [flag] if value else []
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield f"{flag}={key}={','.join(map(str, np.ravel(item)))}"
    elif isinstance(value, Iterable) and not isinstance(value, str):
        items = list(value)
        if items and all(isinstance(item, Number) for item in items):
            items = [",".join(map(str, items))]
        yield from (f"{flag}={item}" for item in items)
    else:
        yield f"{flag}={value}"
