"""Reads rasters and GeoJSON files with GDAL, and prints what each holds as JSON."""
import json
import sys
from typing import Any

from osgeo import gdal, ogr

gdal.UseExceptions()


def raster(name: str) -> dict[str, Any]:
    data = gdal.Open(name)
    left, width, _, top, _, height = data.GetGeoTransform()
    values = data.GetRasterBand(1).ReadAsArray()
    cells = [
        [left + (column + 0.5) * width, top + (row + 0.5) * height, values[row, column]]
        for row in range(data.RasterYSize)
        for column in range(data.RasterXSize)
    ]
    return {
        "system": data.GetSpatialRef().GetName(),
        "cells": [cell for cell in cells if cell[2] == cell[2]],
    }


def features(name: str) -> dict[str, Any]:
    data = ogr.Open(name)
    layer = data.GetLayer()
    found = [
        {
            **feature.items(),
            "valid": feature.geometry().IsValid(),
            "envelope": feature.geometry().GetEnvelope(),
            "enclosed": feature.geometry().GetArea() if feature["kind"] == "capture zone" else 0,
        }
        for feature in layer
    ]
    return {"system": layer.GetSpatialRef().GetName(), "features": found}


print(json.dumps([(raster if name.endswith(".tif") else features)(name) for name in sys.argv[1:]]))
