"""How much flows through a square whose permeability is random? Saves a picture of one draw.

python3 examples/python/random_fields.py
"""

import mimflow
import numpy as np

CELLS = 16
random = np.random.default_rng(1)


def case(permeability: np.ndarray) -> dict:
    grid = {"cells": [CELLS, CELLS], "spacing": [1 / CELLS, 1 / CELLS]}
    return {
        "mesh": {"cells": [CELLS, CELLS], "upper": [1, 1]},
        "order": 2,
        "fields": {"k": {"values": permeability, "grid": grid}},
        "material": [{"permeability": "k"}],
        "boundary": [{"region": "left", "pressure": 1}, {"region": "right", "pressure": 0}],
    }


flows = []
for _ in range(100):
    result = mimflow.solve(case(random.lognormal(sigma=0.5, size=(CELLS, CELLS))))
    flows.append(result.report["boundary_flux"]["right"])

# In 2D the effective permeability of such a field is its geometric mean, which is 1.
print(f"{np.mean(flows):.3f} +- {np.std(flows):.3f}")
result.plot("flux").figure.savefig("flux.png")
