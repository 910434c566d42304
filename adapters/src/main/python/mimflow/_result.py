"""A solved case."""

import os
import weakref
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _plot
from ._errors import require
from ._session import Session
from ._wire import Floats, coordinates


class Result:
    """What `solve` and `fit` return. Java keeps the solution for as long as this object lives.

    `report` is what `--json` prints, as dicts and lists. Printing a result gives the summary.
    """

    def __init__(self, session: Session, number: int, report: dict[str, Any], summary: str):
        self.report = report
        self._session, self._number, self._summary = session, number, summary
        weakref.finalize(self, session.forget, number)

    def pressure(self, points: ArrayLike) -> Floats:
        """The pressure at each point, at the last time. The last axis holds the coordinates."""
        return self._sample("pressure", points)[..., 0]

    def flux(self, points: ArrayLike) -> Floats:
        """The Darcy flux at each point, with its components along the last axis."""
        return self._sample("flux", points)

    def sensitivity_map(self) -> Floats:
        """By cell: the derivative of the option `sensitivity`'s key by its log permeability."""
        by_cell: Floats = self._ask("sensitivity")
        return by_cell

    def table(self, name: str) -> dict[str, NDArray[Any]]:
        """The columns of "budget", "history", "paths" or "probes", as pandas.DataFrame takes."""
        return {key: np.array(cells) for key, cells in self._ask("table", name=str(name)).items()}

    def matrices(self) -> dict[str, Any]:
        """What `mimflow export` writes, by name: SciPy's CSR matrices, and NumPy's vectors."""
        sparse = require("scipy.sparse", "Result.matrices")
        found: dict[str, Any] = self._ask("matrices")
        for name, part in found.items():
            if isinstance(part, dict):
                arrays = part["data"], part["indices"].astype(int), part["starts"].astype(int)
                found[name] = sparse.csr_matrix(arrays, shape=part["shape"])
        return found

    def plot(self, field: str = "pressure", ax: Any = None, **style: Any) -> Any:
        """Draws a field of the .vtu on Matplotlib axes, and returns them.

        The style goes to `tripcolor`, as in `cmap="magma"` or `norm="log"`.
        """
        return _plot.draw(self._ask("surface", name=str(field)), field, ax, style)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a file as `--output` does."""
        self._ask("write", file=os.path.join(os.getcwd(), path))

    def __str__(self) -> str:
        return self._summary

    def __repr__(self) -> str:
        return f"<mimflow.Result: order {self.report['order']}, {self.report['unknowns']} unknowns>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Result cannot leave its process; pass on its report or samples")

    def _ask(self, call: str, **arguments: object) -> Any:
        return self._session.call(call, result=self._number, **arguments)[1]

    def _sample(self, call: str, points: ArrayLike) -> Floats:
        array = coordinates(points)
        values: Floats = self._ask(call, points=array.reshape(-1, array.shape[-1]))
        return values.reshape(*array.shape[:-1], values.shape[-1])
