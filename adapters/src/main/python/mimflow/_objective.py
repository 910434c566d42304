"""What `fit` minimizes, for an optimizer of one's own."""

import math
import weakref
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _commands, _session
from ._errors import InputError
from ._wire import Floats


class Objective:
    """Half the sum of the squared residuals over their errors, plus the priors of any fields.

        objective = mimflow.Objective("case.toml")
        best = scipy.optimize.minimize(
            objective, objective.start, jac=True, bounds=objective.bounds
        )
        objective.values(best.x)

    The variables are the parameters to fit, those on a log scale as natural logarithms. Each fitted
    field then has one for each cell of its grid, with a standard normal prior. `names` tells which.
    """

    def __init__(self, case: _commands.Case, **options: object):
        self._session = _session.current()
        self._number, answer = self._session.call("objective", **_commands.request(case, options))
        weakref.finalize(self, self._session.forget, self._number)
        self.names: list[str] = answer["names"]
        self.start: Floats = answer["start"]
        self.bounds = [
            (low if low > -math.inf else None, high if high < math.inf else None)
            for low, high in zip(answer["lower"].tolist(), answer["upper"].tolist())
        ]
        _commands.warn(answer)

    def __call__(self, variables: ArrayLike) -> tuple[float, Floats]:
        """The value and its gradient, from one solve and one adjoint."""
        value, gradient = self._ask("evaluate", variables)
        return float(value), gradient

    def residuals(self, variables: ArrayLike) -> Floats:
        """Observed less computed, over the error, as scipy.optimize.least_squares takes them."""
        residuals: Floats = self._ask("residuals", variables)
        return residuals

    def values(self, variables: ArrayLike) -> dict[str, Any]:
        """By name: each parameter's number, and each field's array, as a case takes them."""
        values: dict[str, Any] = self._ask("values", variables)
        return values

    def __reduce__(self) -> NoReturn:
        raise TypeError("an Objective cannot leave its process; make one in each")

    def _ask(self, call: str, variables: ArrayLike) -> Any:
        try:
            array = np.asarray(variables, dtype=float).ravel()
        except (TypeError, ValueError) as bad:
            raise InputError("the variables must be numbers, as in objective.start") from bad
        return self._session.call(call, result=self._number, variables=array)[1]
