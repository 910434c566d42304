"""The reference element's tables."""

import operator
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _session
from ._errors import InputError
from ._wire import Floats, coordinates

_MOST_DERIVATIVES = 4


class Element:
    """A space of the de Rham complex on the cell [-1, 1]^dimension.

    The form is "point", "edge", "flux", "volume" or "pressure". Each of the `size` functions has
    one nonzero component, given by `components`. Its unknown lies at the node or sub-interval in
    its row of `positions`, among the Gauss-Lobatto `nodes`, and counts along the rising axis.
    """

    def __init__(self, form: str, dimension: int, order: int):
        self.form = str(form)
        self.dimension, self.order = operator.index(dimension), operator.index(order)
        layout = self._ask("layout")
        self.nodes: Floats = layout["nodes"]
        self.components = layout["components"].astype(int)
        self.positions = layout["positions"].astype(int).reshape(-1, dimension)
        self.size = len(self.components)

    def tabulate(self, points: ArrayLike, derivative: Sequence[int] | None = None) -> Floats:
        """Each function's component, with a row a point; `derivative=(1, 0)` gives d/dx of it."""
        array = coordinates(points)
        times = [0] * self.dimension if derivative is None else [*map(operator.index, derivative)]
        if array.shape[-1] != self.dimension or len(times) != self.dimension:
            raise InputError(f"each point and the derivative need {self.dimension} entries")
        if min(times) < 0 or sum(times) > _MOST_DERIVATIVES:
            raise InputError(f"a derivative is of order 0 to {_MOST_DERIVATIVES}, not {times}")
        rows = array.reshape(-1, self.dimension)
        values: Floats = self._ask("tabulate", points=rows, derivative=times)
        return values.reshape(*array.shape[:-1], self.size)

    def functionals(self, gauss_points: int | None = None) -> tuple[Floats, Floats]:
        """Points and weights: unknown i is weights[i] times component i of a field at the points.

        They are exact below degree `gauss_points`, which is the order plus 3 unless given.
        """
        count = self.order + 3 if gauss_points is None else operator.index(gauss_points)
        points, weights = self._ask("functionals", gauss_points=count)
        return points, weights

    def incidence(self, target: str) -> Floats:
        """The derivative onto the next form, as a matrix of -1, 0 and 1."""
        transposed: Floats = self._ask("incidence", target=str(target))
        return transposed.T

    def mass(self) -> Floats:
        """The integrals of each pair of functions over the reference cell."""
        matrix: Floats = self._ask("mass")
        return matrix

    def __repr__(self) -> str:
        return f"mimflow.Element({self.form!r}, {self.dimension}, {self.order})"

    def _ask(self, call: str, **arguments: object) -> Any:
        return _session.current().call(
            call, form=self.form, dimension=self.dimension, order=self.order, **arguments
        )[1]
