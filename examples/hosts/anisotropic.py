"""The anisotropic test of Rebelo, Palha and Gerritsma in DOLFINx, with p = exp(x y).

PYTHONPATH=adapters/target/sdk/share/mimflow/python /usr/bin/python3 examples/hosts/anisotropic.py
"""
import basix
import mimflow_dolfinx
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI


def mixed_space(domain: mesh.Mesh, elements: list) -> fem.FunctionSpace:
    if hasattr(fem, "functionspace"):
        return fem.functionspace(domain, basix.ufl.mixed_element(elements))
    return fem.FunctionSpace(domain, ufl.MixedElement(elements))  # DOLFINx 0.5


def errors(domain: mesh.Mesh, order: int) -> list[float]:
    """The L2 errors of pressure and flux."""
    space = mixed_space(domain, mimflow_dolfinx.elements(domain, order))
    (q, p), (v, w) = ufl.TrialFunctions(space), ufl.TestFunctions(space)
    x, normal = ufl.SpatialCoordinate(domain), ufl.FacetNormal(domain)
    axes = range(len(x))
    tensor = ufl.as_matrix([[1 + (i == j) for j in axes] for i in axes])
    pressure = ufl.exp(x[0] * x[1])
    flux = -tensor * ufl.grad(pressure)
    dx, ds = (measure(degree=2 * order + 6) for measure in (ufl.dx, ufl.ds))

    matrix = (ufl.dot(ufl.inv(tensor) * q, v) - p * ufl.div(v) - ufl.div(q) * w) * dx
    load = -pressure * ufl.dot(v, normal) * ds - ufl.div(flux) * w * dx
    direct = {"ksp_type": "preonly", "pc_type": "lu", "pc_factor_mat_solver_type": "umfpack"}
    q, p = ufl.split(LinearProblem(matrix, load, petsc_options=direct).solve())
    squares = ((p - pressure) ** 2, ufl.dot(q - flux, q - flux))
    return [fem.assemble_scalar(fem.form(square * dx)) ** 0.5 for square in squares]


if __name__ == "__main__":
    corners = [[-1, -1], [1, 1]]
    square = mesh.create_rectangle(MPI.COMM_SELF, corners, [4, 4], mesh.CellType.quadrilateral)
    print("N  pressure error  flux error")
    for n in (1, 2, 4):
        print("{}  {:<14.8e}  {:.8e}".format(n, *errors(square, n)))
