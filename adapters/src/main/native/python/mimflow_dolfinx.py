"""The mimetic flux and pressure elements as DOLFINx 0.5 custom elements.

    flux, pressure = mimflow_dolfinx.elements(mesh, order)
    space = dolfinx.fem.FunctionSpace(mesh, ufl.MixedElement([flux, pressure]))

The spaces and their unknowns come from Java, through the SDK's C library.
"""
import collections
import ctypes
import pathlib

import basix
import basix.ufl_wrapper
import dolfinx
import numpy as np
import ufl
from mpi4py import MPI

_FLUX, _PRESSURE = 2, 4
_LIBRARY = ctypes.CDLL(str(pathlib.Path(__file__).resolve().parents[3] / "lib/libmimflow.so"))
_LIBRARY.mimflow_error.restype = ctypes.c_char_p


def elements(mesh: dolfinx.mesh.Mesh, order: int) -> list[ufl.FiniteElementBase]:
    """Flux and pressure of order N. The flux unknowns are the flows through sub-faces."""
    name = mesh.ufl_cell().cellname()
    if name not in ("quadrilateral", "hexahedron"):
        raise ValueError(f"mimflow needs quadrilaterals or hexahedra, not a {name}")
    if not mesh.comm.allreduce(_neighbours_agree(mesh.topology), op=MPI.LAND):
        raise ValueError(
            "DOLFINx 0.5 does not orient custom elements, and cells of this mesh see a facet "
            "differently; pass quadrilaterals through mimflow_dolfinx.oriented before create_mesh"
        )
    return [_element(getattr(basix.CellType, name), form, order) for form in (_FLUX, _PRESSURE)]


def oriented(cells: np.ndarray) -> np.ndarray:
    """Quadrilaterals of any order, in DOLFINx's layout, flipped to agree along each edge."""
    edges = [((0, 1), (2, 3)), ((0, 2), (1, 3))]
    users = collections.defaultdict(list)
    for cell, axis, which in np.ndindex(len(cells), 2, 2):
        start, end = cells[cell, edges[axis][which]]
        users[frozenset((start, end))].append((cell, axis, start))
    flips: dict[tuple[int, int], bool] = {}
    for seed in np.ndindex(len(cells), 2):
        pending = [] if seed in flips else [(*seed, False)]
        while pending:
            cell, axis, flip = pending.pop()
            if (cell, axis) not in flips:
                flips[cell, axis] = flip
                for ends in cells[cell, np.array(edges[axis])]:
                    pending += [
                        (c, a, start != ends[int(flip)]) for c, a, start in users[frozenset(ends)]
                    ]
    family, degree = basix.ElementFamily.P, round(cells.shape[1] ** 0.5) - 1
    nodes = basix.create_element(
        family, basix.CellType.quadrilateral, degree, basix.LagrangeVariant.equispaced
    ).points
    result = np.empty_like(cells)
    for cell in range(len(cells)):
        images = np.where([flips[cell, 0], flips[cell, 1]], 1 - nodes, nodes)
        result[cell] = cells[cell, np.abs(images[:, None] - nodes).sum(axis=2).argmin(axis=1)]
    return result


def _neighbours_agree(topology: dolfinx.cpp.mesh.Topology) -> bool:
    topology.create_entity_permutations()
    topology.create_connectivity(topology.dim, topology.dim - 1)
    facets = topology.connectivity(topology.dim, topology.dim - 1).array
    views = set(zip(facets, topology.get_facet_permutations()))
    return len(views) == len(set(facets))


def _call(name: str, *arguments: int | np.ndarray | None) -> None:
    passed = (
        a.ctypes.data_as(ctypes.c_void_p) if isinstance(a, np.ndarray) else a for a in arguments
    )
    if getattr(_LIBRARY, f"mimflow_{name}")(*passed):
        raise RuntimeError(_LIBRARY.mimflow_error().decode())


def _element(shape: basix.CellType, form: int, order: int) -> ufl.FiniteElementBase:
    dimension = len(basix.topology(shape)) - 1
    which, counts = (form, dimension, order), np.zeros(3, np.intc)
    _call("element_size", *which, counts[0:], counts[1:])
    _call("functionals", *which, order + 3, counts[2:], None, None)
    size, components, count = map(int, counts)
    component, positions = np.zeros(size, np.intc), np.zeros((size, dimension), np.intc)
    _call("element_layout", *which, component, positions)
    points, weights = np.zeros((count, dimension)), np.zeros((size, count))
    _call("functionals", *which, order + 3, None, points, weights)
    # Basix has the cell [0, 1], on which each integral is half as long.
    points, weights = (points + 1) / 2, weights / 2 ** (dimension - (form == _FLUX))

    def functionals(chosen: np.ndarray, sign: float) -> tuple[np.ndarray, np.ndarray]:
        used = np.abs(weights[chosen]).sum(axis=0) > 1e-13
        matrix = np.zeros((len(chosen), components, used.sum(), 1))
        matrix[range(len(chosen)), component[chosen], :, 0] = sign * weights[chosen][:, used]
        return points[used], matrix

    along = positions[range(size), component]
    on_face = (along % order == 0) & (form == _FLUX)
    entities = [
        [functionals(np.zeros(0, int), 1) for _ in level] for level in basix.topology(shape)
    ]
    entities[-1][0] = functionals(np.flatnonzero(~on_face), 1)
    for facet, vertices in enumerate(basix.topology(shape)[-2]):
        corners = basix.geometry(shape)[vertices]
        # Flow counts along the normal that the facet's own axes give, as Basix expects.
        axes = corners[1:dimension] - corners[0]
        normal = np.cross(*axes) if dimension == 3 else np.array([-axes[0, 1], axes[0, 0]])
        axis = np.abs(normal).argmax()
        chosen = on_face & (component == axis) & (along == order * corners[0, axis])
        entities[-2][facet] = functionals(np.flatnonzero(chosen), normal[axis])
    x, matrices = (
        [[pair[i] for pair in level] for level in entities] + [[]] * (3 - dimension) for i in (0, 1)
    )

    degree = order if form == _FLUX else order - 1
    at, rule = basix.make_quadrature(shape, 2 * degree)
    values = np.zeros((len(at), size))
    _call("tabulate", *which, 0, len(at), np.ascontiguousarray(2 * at - 1), values)
    legendre = basix.tabulate_polynomials(basix.PolynomialType.legendre, shape, degree, at)
    span = np.zeros((size, components, len(legendre)))
    span[range(size), component] = (legendre * rule @ values).T
    kind = basix.MapType.contravariantPiola if form == _FLUX else basix.MapType.identity
    value_shape = [dimension] if form == _FLUX else []
    return basix.ufl_wrapper.BasixElement(
        basix.create_custom_element(
            shape,
            value_shape,
            span.reshape(size, -1),
            x,
            matrices,
            0,
            kind,
            False,
            order - 1,
            degree,
        )
    )
