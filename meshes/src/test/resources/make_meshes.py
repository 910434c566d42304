#!/usr/bin/python3
"""Writes the test meshes with Gmsh. Each is the box [0, 2] x [0, 1], or that one deep.

Where the order is above 1, x gains y^2 / 4, which curves the cells and keeps the measure at 2.
"""
import gzip
import pathlib

import gmsh

OUT = pathlib.Path(__file__).parent / "meshes"
occ, mesh = gmsh.model.occ, gmsh.model.mesh


def group(dim, tags, name):
    gmsh.model.setPhysicalName(dim, gmsh.model.addPhysicalGroup(dim, tags), name)


def at_x(dim, x):
    found = gmsh.model.getEntitiesInBoundingBox(x - 0.01, -1, -1, x + 0.01, 2, 2, dim)
    return [tag for _, tag in found]


def write(name, shape="quad", order=1, regions=("rock",), merged=True, edit=None, **options):
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 1)
    for option, value in options.items():
        gmsh.option.setNumber("Mesh." + option, value)
    dim = 2 if shape in ("quad", "triangle", "mixed") else 3
    faces = [(2, occ.addRectangle(x, 0, 0, 1, 1)) for x in (0, 1)]
    if merged:
        occ.removeAllDuplicates()
    if dim == 3:
        layered = shape not in ("tet", "pyramid")
        occ.extrude(faces, 0, 0, 1, [1] if layered else [], recombine=layered)
    occ.synchronize()
    for _, curve in gmsh.model.getEntities(1):
        mesh.setTransfiniteCurve(curve, 3 if edit or shape == "pyramid" else 2)
    square = {"quad": faces, "hex": faces, "mixed": faces[:1], "hexprism": faces[:1]}
    for _, face in faces:
        mesh.setTransfiniteSurface(face)
    for _, face in square.get(shape, faces[:1] if shape == "pyramid" else []):
        mesh.setRecombine(2, face)
    for label, x in (("left", 0), ("middle", 1), ("right", 2)):
        group(dim - 1, at_x(dim - 1, x), label)
    for label in regions:
        group(dim, [tag for _, tag in gmsh.model.getEntities(dim)], label)
    mesh.generate(dim)
    mesh.setOrder(order)
    tags, xyz, _ = mesh.getNodes()
    for tag, (x, y, z) in zip(tags, xyz.reshape(-1, 3)) if order > 1 else ():
        mesh.setNode(tag, [x + y * y / 4, y, z], [])
    if edit:
        edit()
    plain = OUT / f"{name}.msh"
    gmsh.write(str(plain))
    gmsh.finalize()
    (OUT / f"{name}.msh.gz").write_bytes(gzip.compress(plain.read_bytes(), mtime=0))
    plain.unlink()


def fold():
    node = mesh.getElementsByType(10)[1][8]
    x, y, _ = mesh.getNode(node)[0]
    mesh.setNode(node, [x + 0.6, y, 0], [])


HIGHEST = {"quad": 10, "triangle": 10, "hex": 9, "tet": 6, "prism": 5}
for kind, highest in HIGHEST.items():
    for degree in range(1, highest + 1):
        write(f"{kind}-{degree}", kind, degree)
    for degree in (2, 3, 5):
        write(f"{kind}-{degree}-incomplete", kind, degree, SecondOrderIncomplete=1)
write("mixed-2", "mixed", 2)
write("hexprism-2", "hexprism", 2)
write("format-1", MshFileVersion=1)
for version in (2.2, 4.0, 4.1):
    write(f"format-{version}", "hex", MshFileVersion=version)
    write(f"format-{version}-parametric", edit=lambda: 0, MshFileVersion=version, SaveParametric=1)
for version in (2.2, 4.1):
    write(f"format-{version}-binary", "hex", 2, MshFileVersion=version, Binary=1)
    write(f"format-{version}-partitioned", edit=lambda: mesh.partition(3), MshFileVersion=version)
    write(f"twice-{version}", regions=("rock", "грунт 岩"), MshFileVersion=version)
write("save-all", regions=(), SaveAll=1)
write("cells-not-saved", regions=())
write("unmerged", merged=False)
write("folded", order=2, edit=fold)
write("pyramids", "pyramid")
