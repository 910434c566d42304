"""Reads a file with VTK itself, and prints what VTK makes of it as JSON.

For a .vtu or .pvtu: the position, pressure and flux that VTK interpolates within each cell.
For a .vtp: the number of lines and the largest time.
"""
import json
import sys

import vtk
from vtkmodules.util.numpy_support import vtk_to_numpy


def interpolate(grid, index):
    cell = grid.GetCell(index)
    position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(vtk.reference(0), [0.23, 0.61, 0.37], position, weights)

    def field(name, component):
        array = grid.GetPointData().GetArray(name)
        values = (array.GetComponent(cell.GetPointId(i), component) for i in range(len(weights)))
        return sum(weight * value for weight, value in zip(weights, values))

    flux = [field("flux", component) for component in range(3)]
    return {"at": position, "pressure": field("pressure", 0), "flux": flux}


def names(data):
    return [data.GetArrayName(i) for i in range(data.GetNumberOfArrays())]


paths = sys.argv[1].endswith(".vtp")
reader = vtk.vtkXMLPolyDataReader() if paths else vtk.vtkXMLUnstructuredGridReader()
if sys.argv[1].endswith(".pvtu"):
    reader = vtk.vtkXMLPUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
reader.Update()
output = reader.GetOutput()
found = {"arrays": names(output.GetPointData()) + names(output.GetCellData())}
if paths:
    found["lines"] = output.GetNumberOfLines()
    found["time"] = output.GetPointData().GetArray("time").GetRange()[1]
else:
    found["samples"] = [interpolate(output, i) for i in range(output.GetNumberOfCells())]
    found["types"] = sorted({output.GetCellType(i) for i in range(output.GetNumberOfCells())})
    if set(found["types"]) <= {vtk.VTK_QUAD, vtk.VTK_HEXAHEDRON}:
        sizes = vtk.vtkCellSizeFilter()
        sizes.SetInputData(output)
        sizes.Update()
        array = (sizes.GetOutput().GetCellData().GetArray(name) for name in ("Area", "Volume"))
        found["sizes"] = [a + v for a, v in zip(*map(vtk_to_numpy, array))]
print(json.dumps(found))
