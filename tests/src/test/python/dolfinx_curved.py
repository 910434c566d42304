"""Solves on a Gmsh mesh with our element and DOLFINx's own. Prints how they differ as JSON."""
import json
import sys

import basix
import curved
import mimflow
import mimflow_dolfinx
import numpy as np
import ufl
from dolfinx import fem
from mpi4py import MPI

try:
    mimflow_dolfinx.read_gmsh("missing.msh")
except mimflow.InputError as refusal:
    refusals = MPI.COMM_WORLD.allgather(str(refusal))

file, order = mimflow_dolfinx.read_gmsh(sys.argv[1]), int(sys.argv[2])
mesh, degree = file.mesh, 2 * order + 2
cell = mesh.ufl_cell().cellname()
families = [("RTCF" if cell == "quadrilateral" else "NCF", order), ("DQ", order - 1)]
element = basix.ufl.element if hasattr(fem, "functionspace") else ufl.FiniteElement
ours = curved.solve(file, mimflow_dolfinx.elements(mesh, order), degree)
theirs = curved.solve(file, [element(family, cell, n) for family, n in families], degree)
dx = ufl.dx(domain=mesh, subdomain_data=file.cell_tags, degree=degree)


def integral(form):
    return mesh.comm.allreduce(fem.assemble_scalar(fem.form(form)))


found = {
    name: (integral(ufl.inner(a - b, a - b) * dx) / integral(ufl.inner(b, b) * dx)) ** 0.5
    for name, a, b in zip(("flux", "pressure"), ufl.split(ours), ufl.split(theirs))
}
mesh.topology.create_entity_permutations()
found.update(
    outflow=curved.outflow(file, ufl.split(ours)[0], degree),
    measure=integral(1 * dx(int(file.cell_tags.values[0]))),
    cells=mesh.comm.allgather(mesh.topology.index_map(mesh.topology.dim).size_local),
    turns=len(set(np.concatenate(mesh.comm.allgather(mesh.topology.get_facet_permutations())))),
    refusals=refusals,
)
if mesh.comm.rank == 0:
    print(json.dumps(found))
