"""Flow from "inner" to "outer" on a curved Gmsh mesh, in DOLFINx, on any number of ranks.

mpirun -np 2 python3 examples/hosts/curved.py examples/ring/ring.msh 3
"""

import sys

import mimflow_dolfinx
import ufl
from anisotropic import mixed_space
from dolfinx import fem
from dolfinx.fem.petsc import LinearProblem


def solve(file: mimflow_dolfinx.GmshMesh, elements: list, degree: int) -> fem.Function:
    """Flux and pressure for the exact pressure on the boundary, with quadrature of this degree."""
    space = mixed_space(file.mesh, elements)
    (q, p), (v, w) = ufl.TrialFunctions(space), ufl.TestFunctions(space)
    n, dx = ufl.FacetNormal(file.mesh), ufl.dx(degree=degree)
    x, ds = ufl.SpatialCoordinate(file.mesh), ufl.ds(degree=degree)
    matrix = (ufl.dot(q, v) - p * ufl.div(v) - ufl.div(q) * w) * dx
    load = -exact_pressure(x) * ufl.dot(v, n) * ds
    direct = {"ksp_type": "preonly", "pc_type": "lu", "pc_factor_mat_solver_type": "mumps"}
    return LinearProblem(matrix, load, petsc_options=direct).solve()


def exact_pressure(x: ufl.SpatialCoordinate) -> ufl.core.expr.Expr:
    """1 at radius 1, and 0 at radius 2."""
    radius = ufl.sqrt(ufl.dot(x, x))
    return 1 - ufl.ln(radius) / ufl.ln(2) if len(x) == 2 else 2 / radius - 1


def outflow(file: mimflow_dolfinx.GmshMesh, flux: ufl.core.expr.Expr, degree: int) -> float:
    ds = ufl.ds(domain=file.mesh, subdomain_data=file.facet_tags, degree=degree)
    form = fem.form(ufl.dot(flux, ufl.FacetNormal(file.mesh)) * ds(file.ids["outer"]))
    return float(file.mesh.comm.allreduce(fem.assemble_scalar(form)))


if __name__ == "__main__":
    read, order = mimflow_dolfinx.read_gmsh(sys.argv[1]), int(sys.argv[2])
    solution = solve(read, mimflow_dolfinx.elements(read.mesh, order), 2 * order + 2)
    rate = outflow(read, ufl.split(solution)[0], 2 * order + 2)
    if read.mesh.comm.rank == 0:
        print(rate)
