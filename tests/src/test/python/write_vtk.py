"""Writes the box [0, 3] x [0, 2] x [0, 2] into a folder in many of the forms that VTK has.

The point data "p" are x + 10 y + 100 z, and the cell data "c" are that at each unit cube's centre.
"""
import sys
from typing import Any

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

folder = sys.argv[1]


def array(name: str, values: Any) -> Any:
    made = numpy_to_vtk(np.ascontiguousarray(values, dtype=float), deep=True)
    made.SetName(name)
    return made


def filled(data: Any) -> Any:
    z, y, x = np.mgrid[0:3, 0:3, 0:4]
    values = x + 10 * y + 100 * z
    data.GetPointData().SetScalars(array("p", values.ravel()))
    data.GetCellData().AddArray(array("c", (values[:-1, :-1, :-1] + 55.5).ravel()))
    return data


def through(kind: Any, data: Any) -> Any:
    step = kind()
    step.SetInputData(data)
    step.Update()
    return step.GetOutput()


image = vtk.vtkImageData()
image.SetDimensions(4, 3, 3)
lattice = vtk.vtkRectilinearGrid()
lattice.SetDimensions(4, 3, 3)
lattice.SetXCoordinates(array("x", range(4)))
lattice.SetYCoordinates(array("y", range(3)))
lattice.SetZCoordinates(array("z", range(3)))
sets = {
    "vti": filled(image),
    "vtr": filled(lattice),
    "vts": through(vtk.vtkImageDataToPointSet, image),
    "vtu": through(vtk.vtkAppendFilter, image),
    "tetrahedra.vtu": through(vtk.vtkDataSetTriangleFilter, image),
}
for ending, data in sets.items():
    for version, kind in [(42, 1), (42, 2), (51, 1), (51, 2)]:
        legacy = vtk.vtkDataSetWriter()
        legacy.SetInputData(data)
        legacy.SetFileName(f"{folder}/{ending}-{version}-{kind}.vtk")
        legacy.SetFileType(kind)
        legacy.SetFileVersion(version)
        legacy.Write()
    for form in range(6):
        xml = vtk.vtkXMLDataSetWriter()
        xml.SetInputData(data)
        xml.SetFileName(f"{folder}/{form}.{ending}")
        xml.SetDataMode(min(form // 2 + form % 2, 2))
        xml.SetCompressorType(form % 2)
        xml.SetEncodeAppendedData(form < 4)
        xml.SetHeaderType(64 if form > 2 else 32)
        xml.SetByteOrder(int(form != 5))
        xml.Write()
