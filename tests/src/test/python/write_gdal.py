"""Writes one raster into a folder in many of the forms that GDAL has.

It has 70 x 40 cells of 2 x 3 from (500000, 5400000). Counting from that corner, cell (i, j) has the
value (37 i + 11 j) mod 101, except for (5, 7), which has no data.
"""
import sys

import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
folder = sys.argv[1]
rows, columns = np.mgrid[39:-1:-1, 0:70]
values = (37 * columns + 11 * rows) % 101
values[39 - 7, 5] = 120
source = gdal.GetDriverByName("MEM").Create("", 70, 40, 2, gdal.GDT_Float64)
source.SetGeoTransform((500000, 2, 0, 5400120, 0, -3))
system = osr.SpatialReference()
system.ImportFromEPSG(25833)
source.SetProjection(system.ExportToWkt())
source.GetRasterBand(2).WriteArray(values)
source.GetRasterBand(2).SetNoDataValue(120)
source.GetRasterBand(1).SetNoDataValue(120)

TILED = "-co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=16"
FORMS = {
    "plain.tif": "-b 2",
    "byte-packbits.tif": "-b 2 -ot Byte -co COMPRESS=PACKBITS",
    "short-lzw.tif": "-b 2 -ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG",
    "double-lzw.tif": "-b 2 -co COMPRESS=LZW -co BLOCKYSIZE=40",
    "float-tiles.tif": f"-b 2 -ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3 {TILED}",
    "big.tif": "-b 2 -ot UInt32 -co BIGTIFF=YES -co BLOCKYSIZE=7",
    "point.tif": "-b 2 -ot Float32 -mo AREA_OR_POINT=Point",
    "cloud.tif": "-b 2 -ot Float32 -of COG",
    "scaled.tif": "-b 2 -ot Int16 -scale 0 1 -10 -8 -a_scale 0.5 -a_offset 5 -a_nodata 230",
    "bands-pixel.tif": "-ot Float32 -co COMPRESS=LZW -co PREDICTOR=3 -co INTERLEAVE=PIXEL",
    "bands-apart.tif": f"-ot UInt16 -co INTERLEAVE=BAND {TILED}",
    "text.asc": "-b 2 -of AAIGrid",
    "refused-zstd.tif": "-b 2 -co COMPRESS=ZSTD",
}
for name, options in FORMS.items():
    gdal.Translate(f"{folder}/{name}", source, options=options)
