"""Messages as bytes. Wire.java gives the format."""

import json
import os
import struct
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Floats = NDArray[np.float64]

_COUNT = struct.Struct(">i")
_DOUBLE = np.dtype(">f8")
# Only a dict or list that holds itself nests this deep.
_MOST_NESTING = 32


def encode(message: Mapping[str, object]) -> bytes:
    arrays: list[bytes] = []

    def plain(value: Any, place: str, depth: int) -> object:
        if depth > _MOST_NESTING:
            raise InputError(f"{place}: this nests too deeply; look for a dict that holds itself")
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, Mapping):
            stem = place + (": " if depth == 0 else ".")
            return {str(k): plain(item, f"{stem}{k}", depth + 1) for k, item in value.items()}
        if isinstance(value, (list, tuple, range)):
            return [plain(item, f"{place}[{i}]", depth + 1) for i, item in enumerate(value)]
        if not hasattr(value, "__array__") or np.iscomplexobj(value):
            raise InputError(
                f"{place}: mimflow cannot take this {type(value).__name__}; "
                "give a real number, a formula as text, a list, a dict or an array"
            )
        # What lies under a mask is no datum.
        masked = np.ma.is_masked(value)  # type: ignore[no-untyped-call]
        array = value.astype(float).filled(np.nan) if masked else np.asarray(value)
        if array.ndim > 0 and array.dtype.kind in "fb":
            arrays.append(_COUNT.pack(array.size) + array.astype(_DOUBLE).tobytes())
            return {"$array": len(arrays) - 1, "shape": array.shape}
        # Integers stay integers, as tags must.
        items = array.tolist()
        return items if array.dtype.kind in "iu" else plain(items, place, depth + 1)

    text = json.dumps({key: plain(item, key, 0) for key, item in message.items()}).encode()
    return b"".join([_COUNT.pack(len(arrays)), *arrays, _COUNT.pack(len(text)), text])


def decode(read: Callable[[int], bytes]) -> dict[str, Any]:
    """Reads one message, given a function that returns exactly so many bytes."""

    def count() -> int:
        return int(_COUNT.unpack(read(_COUNT.size))[0])

    def restore(item: dict[str, Any]) -> object:
        index = item.get("$array")
        return arrays[index].reshape(item["shape"]) if isinstance(index, int) else item

    arrays = [
        np.frombuffer(read(_DOUBLE.itemsize * count()), _DOUBLE).astype(float)
        for _ in range(count())
    ]
    return dict(json.loads(read(count()), object_hook=restore))


def coordinates(points: ArrayLike) -> Floats:
    """An array whose last axis runs over each point's coordinates."""
    try:
        array = np.asarray(points, dtype=float)
    except (TypeError, ValueError) as bad:
        raise InputError("points must be numbers, with one point a row") from bad
    if array.ndim == 0 or array.shape[-1] == 0 or not np.isfinite(array).all():
        raise InputError("points must be finite coordinates, with one point a row")
    return array
