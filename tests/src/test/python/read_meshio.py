"""Reads a file with meshio, and prints its cells and fields as JSON."""
import json
import sys

import meshio

mesh = meshio.read(sys.argv[1], "gmsh" if sys.argv[1].endswith(".msh") else "vtu")
found = {
    "type": mesh.cells[0].type,
    "cells": sum(len(block.data) for block in mesh.cells),
    "cell_data": {name: len(blocks[0]) for name, blocks in mesh.cell_data.items()},
    "samples": [
        {"at": at.tolist(), "pressure": pressure.tolist(), "flux": flux.tolist()}
        for at, pressure, flux in zip(
            mesh.points, mesh.point_data["pressure"], mesh.point_data["flux"]
        )
    ],
}
print(json.dumps(found))
