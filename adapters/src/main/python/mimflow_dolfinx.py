"""The mimetic flux and pressure elements, and curved Gmsh meshes, for DOLFINx 0.5 and 0.9.

    mesh, cell_tags, facet_tags, ids = mimflow_dolfinx.read_gmsh("ring.msh")
    flux, pressure = mimflow_dolfinx.elements(mesh, order)
    space = dolfinx.fem.functionspace(mesh, basix.ufl.mixed_element([flux, pressure]))

The spaces, their unknowns and the meshes come from Java.
"""

import collections
import os
import warnings
from typing import Any, NamedTuple

import mimflow
import numpy as np
from mimflow import _session
from numpy.typing import NDArray

try:
    import basix
    import dolfinx
    import ufl
    from mpi4py import MPI
except ImportError as missing:
    raise ImportError(
        "mimflow_dolfinx needs DOLFINx 0.5 or 0.9 (Debian: apt install python3-dolfinx); "
        "a virtual environment sees the system's only with --system-site-packages"
    ) from missing

_VERSION = tuple(int(part) for part in dolfinx.__version__.split(".")[:2])
_LEGACY = _VERSION == (0, 5)
if _LEGACY:
    import basix.ufl_wrapper
elif _VERSION >= (0, 9):
    import basix.ufl
else:
    raise ImportError(
        f"mimflow_dolfinx does not know DOLFINx {dolfinx.__version__}; install 0.9, or else 0.5"
    )

# A weight below this is the round-off of a zero.
_NO_WEIGHT = 1e-13

Array = NDArray[Any]


class GmshMesh(NamedTuple):
    """The tags are physical tags: the lowest where there are several. `ids` has them by name."""

    mesh: Any
    cell_tags: Any
    facet_tags: Any
    ids: dict[str, int]


def elements(mesh: dolfinx.mesh.Mesh, order: int) -> list[Any]:
    """Flux and pressure of order N. The flux unknowns are the flows through sub-faces."""
    name = mesh.ufl_cell().cellname()
    if name not in ("quadrilateral", "hexahedron"):
        raise ValueError(f"mimflow needs quadrilaterals or hexahedra, not a {name}")
    if _LEGACY and not mesh.comm.allreduce(_neighbours_agree(mesh.topology), op=MPI.LAND):
        raise ValueError(
            "DOLFINx 0.5 does not orient custom elements, and cells of this mesh see a facet "
            "differently; install DOLFINx 0.9, or pass quadrilaterals through "
            "mimflow_dolfinx.oriented before create_mesh"
        )
    shape = getattr(basix.CellType, name)
    return [_element(shape, form, order, mesh.geometry.x.dtype) for form in ("flux", "pressure")]


def read_gmsh(path: str | os.PathLike[str], comm: Any = None, refine: int = 0) -> GmshMesh:
    """Any file that mimflow reads, as curved quadrilaterals or hexahedra split so many times.

    All ranks call it; `comm` is MPI.COMM_WORLD unless given. Rank 0 reads the file.
    """
    comm = MPI.COMM_WORLD if comm is None else comm
    found: Any = None
    if comm.rank == 0:
        try:
            found = _read(os.path.join(os.getcwd(), path), int(refine))
        except Exception as failure:
            found = failure
    # A failure is raised on every rank, or the others would wait for ever.
    shared = comm.bcast(found[0] if isinstance(found, tuple) else found)
    if isinstance(shared, Exception):
        raise shared
    dimension, space, order, tagged, ids = shared
    empty = np.zeros((0, (order + 1) ** dimension), np.int64), np.zeros((0, space))
    cells, points = found[1:] if comm.rank == 0 else empty
    name = _shape(dimension).name
    if _LEGACY:
        element = ufl.VectorElement("Lagrange", ufl.Cell(name, space), order)
    else:
        even = basix.LagrangeVariant.equispaced
        element = basix.ufl.element("Lagrange", name, order, even, shape=(space,))
    mesh = dolfinx.mesh.create_mesh(comm, cells, points, ufl.Mesh(element))
    cell_tags, facet_tags = (_tags(mesh, dimension - k, tagged[k]) for k in (0, 1))
    return GmshMesh(mesh, cell_tags, facet_tags, ids)


def oriented(cells: Array) -> Array:
    """Quadrilaterals of any order, in DOLFINx's layout, flipped to agree along each edge."""
    edges = [((0, 1), (2, 3)), ((0, 2), (1, 3))]
    users = collections.defaultdict(list)
    for cell, axis, which in np.ndindex(len(cells), 2, 2):
        start, end = cells[cell, edges[axis][which]]
        users[frozenset((start, end))].append((cell, axis, start))
    flips: dict[tuple[int, int], bool] = {}
    for seed in np.ndindex(len(cells), 2):
        pending = [] if seed in flips else [(seed[0], seed[1], False)]
        while pending:
            cell, axis, flip = pending.pop()
            if (cell, axis) not in flips:
                flips[cell, axis] = flip
                for ends in cells[cell, np.array(edges[axis])]:
                    pending += [
                        (c, a, start != ends[int(flip)]) for c, a, start in users[frozenset(ends)]
                    ]
    nodes = _nodes(2, round(cells.shape[1] ** 0.5) - 1)
    result = np.empty_like(cells)
    for cell in range(len(cells)):
        images = np.where([flips[cell, 0], flips[cell, 1]], 1 - nodes, nodes)
        result[cell] = cells[cell, np.abs(images[:, None] - nodes).sum(axis=2).argmin(axis=1)]
    return result


def _shape(dimension: int) -> Any:
    return basix.CellType.quadrilateral if dimension == 2 else basix.CellType.hexahedron


def _nodes(dimension: int, order: int) -> Array:
    """The nodes of a curved cell on [0, 1]^dimension, in DOLFINx's order."""
    family, even = basix.ElementFamily.P, basix.LagrangeVariant.equispaced
    return np.array(basix.create_element(family, _shape(dimension), order, even).points)


def _read(path: str, refine: int) -> tuple[Any, Array, Array]:
    """What every rank needs, then the cells and the points."""
    file = _session.current().call("mesh", file=path, refine=refine)[1]
    for text in file["warnings"]:
        warnings.warn(f"{path}: {text}", mimflow.InputWarning, stacklevel=3)
    dimension, space, order = file["dimension"], file["space"], file["order"]
    places = np.rint(order * _nodes(dimension, order)) @ (order + 1) ** np.arange(dimension)
    cells = file["cells"][:, places.astype(int)].astype(np.int64)
    # Bit a of a corner's number is its coordinate a, and side 2 a + b holds those where it is b.
    corners = np.arange(2**dimension)
    sides = [corners[corners >> axis & 1 == end] for axis, end in np.ndindex(dimension, 2)]
    vertices = cells[:, corners], cells[:, np.array(sides)].reshape(-1, len(sides[0]))
    tagged: list[dict[frozenset[int], int]] = [{}, {}]
    for group in sorted(file["groups"], key=lambda group: -int(group["tag"])):
        kind = int(group["holds_sides"])
        rows = vertices[kind][group["members"].astype(int)].tolist()
        tagged[kind].update((frozenset(row), group["tag"]) for row in rows)
    ids = {group["name"]: group["tag"] for group in file["groups"]}
    if _LEGACY and dimension == 2:
        cells = oriented(cells)
    points = np.ascontiguousarray(file["points"][:, :space])
    return (dimension, space, order, tagged, ids), np.ascontiguousarray(cells), points


def _tags(mesh: Any, dimension: int, tagged: dict[frozenset[int], int]) -> Any:
    """Tags this rank's cells or facets, which are known by the file's numbers of their vertices."""
    topology, geometry = mesh.topology, mesh.geometry
    topology.create_entities(dimension)
    topology.create_connectivity(topology.dim, dimension)
    topology.create_connectivity(dimension, topology.dim)
    local = np.array(basix.topology(_shape(topology.dim))[dimension])
    entities = topology.connectivity(topology.dim, dimension).array
    tags: dict[int, int] = {}
    if len(entities) > 0:
        dofmap = geometry.dofmap.array if _LEGACY else geometry.dofmap
        nodes = np.array(geometry.input_global_indices)[dofmap]
        rows = nodes.reshape(len(entities) // len(local), -1)[:, local].reshape(len(entities), -1)
        keys = (frozenset(row) for row in rows.tolist())
        tags = {entity: tagged[key] for entity, key in zip(entities, keys) if key in tagged}
    indices, values = np.array(sorted(tags.items()), np.int32).reshape(-1, 2).T.copy()
    return dolfinx.mesh.meshtags(mesh, dimension, indices, values)


def _neighbours_agree(topology: Any) -> bool:
    topology.create_entity_permutations()
    topology.create_connectivity(topology.dim, topology.dim - 1)
    facets = topology.connectivity(topology.dim, topology.dim - 1).array
    views = set(zip(facets, topology.get_facet_permutations()))
    return len(views) == len(set(facets))


def _element(shape: Any, form: str, order: int, dtype: Any) -> Any:
    dimension = len(basix.topology(shape)) - 1
    ours, is_flux = mimflow.Element(form, dimension, order), form == "flux"
    size, component, components = ours.size, ours.components, dimension if is_flux else 1
    points, weights = ours.functionals()
    # Basix has the cell [0, 1], on which each integral is half as long.
    points, weights = (points + 1) / 2, weights / 2 ** (dimension - is_flux)

    def functionals(chosen: Array, sign: float) -> tuple[Array, Array]:
        used = np.abs(weights[chosen]).sum(axis=0) > _NO_WEIGHT
        matrix = np.zeros((len(chosen), components, used.sum(), 1))
        matrix[range(len(chosen)), component[chosen], :, 0] = sign * weights[chosen][:, used]
        return np.ascontiguousarray(points[used]), matrix

    along = ours.positions[range(size), component]
    on_face = (along % order == 0) & is_flux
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

    degree = order if is_flux else order - 1
    at, rule = basix.make_quadrature(shape, 2 * degree)
    values = ours.tabulate(2 * at - 1)
    legendre = basix.tabulate_polynomials(basix.PolynomialType.legendre, shape, degree, at)
    span = np.zeros((size, components, len(legendre)))
    span[range(size), component] = (legendre * rule @ values).T
    kind = basix.MapType.contravariantPiola if is_flux else basix.MapType.identity
    value_shape = [dimension] if is_flux else []
    definition = shape, value_shape, span.reshape(size, -1), x, matrices, 0, kind
    if _LEGACY:
        custom = basix.create_custom_element(*definition, False, order - 1, degree)
        return basix.ufl_wrapper.BasixElement(custom)
    sobolev = basix.SobolevSpace.HDiv if is_flux else basix.SobolevSpace.L2
    return basix.ufl.custom_element(
        *definition, sobolev, not is_flux, order - 1, degree, dtype=dtype
    )
