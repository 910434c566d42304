"""Solves an exported system with SciPy, and prints what it finds as JSON."""
import json
import sys

import numpy as np
import scipy.io
import scipy.sparse.linalg

names = "incidence mass pairing system rhs solution outflows".split()
incidence, mass, pairing, system, rhs, ours, outflows = (
    scipy.io.mmread(f"{sys.argv[1]}/{name}.mtx") for name in names
)
x, ours, fluxes = scipy.sparse.linalg.spsolve(system.tocsc(), rhs), ours.ravel(), mass.shape[0]
system, coupling = system.tocsr(), -(pairing @ incidence)
kept = system[fluxes:, :fluxes] != 0
found = {
    "flux": abs(x - ours)[:fluxes].max() / abs(ours[:fluxes]).max(),
    "pressure": abs(x - ours)[fluxes:].max() / abs(ours[fluxes:]).max(),
    "coupling": abs(system[fluxes:, :fluxes] - coupling.multiply(kept)).max(),
    "incidence": np.unique(incidence.data).tolist(),
    "outflows": (outflows @ x).tolist(),
    "integral": x[fluxes:].sum(),
}
print(json.dumps(found))
