"""What can go wrong. The messages are the command line's."""

import importlib
from types import ModuleType


class Error(RuntimeError):
    """Any failure of mimflow. As itself: no usable Java, or a defect."""


class InputError(Error, ValueError):
    """Bad input."""


class ResourceError(Error):
    """No convergence, or too little memory."""


class InputWarning(UserWarning):
    """Something that may not be as the case's author meant."""


def require(module: str, purpose: str) -> ModuleType:
    """Imports a library that only some methods need."""
    try:
        return importlib.import_module(module)
    except ImportError as missing:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from missing
