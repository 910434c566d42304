"""A field on Matplotlib axes. Each cell has points of its own, so jumps stay jumps."""

from typing import Any

import numpy as np

from ._errors import require

_HALVES = [[0, 1, 2], [0, 2, 3]]
_VECTOR, _TENSOR = 3, 9


def draw(surface: dict[str, Any], name: str, ax: Any, style: dict[str, Any]) -> Any:
    if ax is None:
        ax = require("matplotlib.pyplot", "Result.plot").subplots(layout="constrained")[1]
    cells, per_cell, width = surface["values"].shape
    values = surface["values"].reshape(-1, width)
    if width == _VECTOR:
        colors, label = np.linalg.norm(values, axis=1), f"|{name}|"
    elif width == _TENSOR:
        colors, label = (values[:, 0] + values[:, 4]) / 2, f"{name}, mean of xx and yy"
    else:
        colors, label = values[:, 0], name
    in_cell = np.array(surface["patches"], dtype=int)[:, _HALVES].reshape(-1, 3)
    triangles = (per_cell * np.arange(cells)[:, None, None] + in_cell).reshape(-1, 3)
    x, y, _ = surface["points"].reshape(-1, 3).T
    image = ax.tripcolor(x, y, colors, triangles=triangles, **{"shading": "gouraud", **style})
    ax.set(aspect="equal", xlabel="x", ylabel="y")
    ax.margins(0)
    # A bar within the axes' own frame keeps their height, whatever the mesh's shape.
    ax.figure.colorbar(image, cax=ax.inset_axes([1.03, 0, 0.03, 1]), label=label)
    return ax
