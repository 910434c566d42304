"""The paper's test in DOLFINx on a cube and on turned cells. Prints errors and refusals as JSON."""
import itertools
import json

import anisotropic
import basix
import mimflow_dolfinx
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

ORIENTS = hasattr(fem, "functionspace")


def turned_box(dimension, cells, prepare):
    random = np.random.default_rng(1)
    shape = (cells + 1,) * dimension
    points = np.array(list(np.ndindex(*shape))) * 2 / cells - 1
    corners = np.array(list(itertools.product((0, 1), repeat=dimension)))
    rows = []
    for cell in np.ndindex(*(cells,) * dimension):
        turned = corners[:, random.permutation(dimension)] ^ random.integers(0, 2, dimension)
        rows.append(np.ravel_multi_index((cell + turned).T, shape))
    name = "quadrilateral" if dimension == 2 else "hexahedron"
    if ORIENTS:
        element = basix.ufl.element("Lagrange", name, 1, shape=(dimension,))
    else:
        element = ufl.VectorElement("Lagrange", name, 1)
    return mesh.create_mesh(MPI.COMM_SELF, prepare(np.array(rows)), points, ufl.Mesh(element))


cube = mesh.create_box(MPI.COMM_SELF, [[-1] * 3, [1] * 3], [2] * 3, mesh.CellType.hexahedron)
found = [
    anisotropic.errors(turned_box(2, 4, np.array if ORIENTS else mimflow_dolfinx.oriented), 3),
    anisotropic.errors(turned_box(3, 2, np.array) if ORIENTS else cube, 2),
]
for dimension in () if ORIENTS else (2, 3):
    try:
        mimflow_dolfinx.elements(turned_box(dimension, 2, np.array), 1)
    except ValueError as refusal:
        found.append(str(refusal))
print(json.dumps(found))
