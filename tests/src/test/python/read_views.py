"""Opens a .msh file with Gmsh itself, and prints each view's values at one point as JSON."""
import json
import sys

import gmsh

gmsh.initialize()
gmsh.option.setNumber("General.Verbosity", 1)
gmsh.open(sys.argv[1])
found = {}
for view in gmsh.view.getTags():
    name = gmsh.option.getString(f"View[{gmsh.view.getIndex(view)}].Name")
    probed = gmsh.view.probe(view, *map(float, sys.argv[2:5]))
    found[name] = list(probed[0] if isinstance(probed, tuple) else probed)
print(json.dumps(found))
