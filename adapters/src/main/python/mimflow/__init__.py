"""Darcy flow by the mixed mimetic spectral element method.

    result = mimflow.solve("case.toml", order=5)
    result.report["boundary_flux"]
    result.pressure([[0.5, 0.5]])

The work is done by one Java process, which starts at the first call and ends with Python.
"""

from ._commands import fit, run, solve
from ._element import Element
from ._errors import Error, InputError, InputWarning, ResourceError
from ._objective import Objective
from ._result import Result

__all__ = [
    "Element",
    "Error",
    "InputError",
    "InputWarning",
    "Objective",
    "ResourceError",
    "Result",
    "fit",
    "run",
    "solve",
]
