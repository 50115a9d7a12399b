"""Saves one pattern in many kinds of TIFF, with real tools. The tests need only the files that it wrote.

Needs numpy, tifffile, Pillow, libtiff's tiffcp and GDAL's gdal_translate. A file's name starts with its pattern.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

HERE = Path(__file__).parent
ROWS, COLUMNS = np.mgrid[:18, :21]


def ramp(band: int = 0) -> np.ndarray:
    return (7 * COLUMNS + 11 * ROWS + 40 * band) % 256


def fax() -> np.ndarray:
    """Runs of every length up to 128 and of every multiple of 64, above shapes for the two-dimensional modes."""
    lengths = np.array([*range(129), *range(192, 2700, 64)])[:, None]
    x, y = np.arange(2701)[None], np.arange(40)[:, None]
    runs = [x >= lengths[::-1], np.zeros((1, 2701), bool), (x < lengths)]
    return np.concatenate([*runs, (x < 90) & ((x * x + 3 * y * y) // 150 % 2 == 1)])


def convert(tool: str, data: np.ndarray, name: str, options: str, **written: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tifffile.imwrite(f"{folder}/in.tif", data, **written)
        subprocess.run([tool, *options.split(), f"{folder}/in.tif", HERE / f"{name}.tif"], check=True, capture_output=True)


def with_tifffile(rgb: np.ndarray, stack: np.ndarray) -> None:
    for kind in ("uint8", "uint16", "uint32", "uint64", "float16", "float32", "float64"):
        tifffile.imwrite(HERE / f"ramp-{kind}.tif", ramp().astype(kind))
    for kind in ("int8", "int16", "int32"):
        tifffile.imwrite(HERE / f"signed-{kind}.tif", (ramp() - 128).astype(kind), byteorder=">", compression="zlib", predictor=True)
    tifffile.imwrite(HERE / "ramp-bigtiff.tif", ramp().astype("uint16"), bigtiff=True, byteorder=">", tile=(16, 16))
    tifffile.imwrite(HERE / "bands-planes.tif", stack, photometric="rgb", planarconfig="separate", rowsperstrip=5, compression="zlib")
    tifffile.imwrite(HERE / "bands-grey.tif", rgb, photometric="minisblack", planarconfig="contig", compression="zlib", predictor=True)
    tifffile.imwrite(HERE / "pages-ome.tif", stack, ome=True, photometric="minisblack")
    tifffile.imwrite(HERE / "pages-imagej.tif", stack, imagej=True, truncate=True, metadata={"axes": "ZYX"})


def with_libtiff(rgb: np.ndarray) -> None:
    convert("tiffcp", rgb, "bands-lzw-tiles", "-c lzw:2 -t -w 16 -l 16 -p separate", photometric="rgb")
    convert("tiffcp", rgb, "bands-packbits", "-c packbits -r 4 -f lsb2msb", photometric="rgb")
    for name, options in {"g3": "g3:1d", "g3-fill": "g3:1d:fill", "g3-2d": "g3:2d:fill -f lsb2msb", "g4": "g4 -r 100"}.items():
        convert("tiffcp", fax(), f"fax-{name}", f"-c {options}")
    Image.fromarray(fax()).save(HERE / "fax-huffman.tif", compression="tiff_ccitt")


def with_gdal(rgb: np.ndarray) -> None:
    gdal = "gdal_translate"
    convert(gdal, ramp().astype("uint16") * 16, "times16-12-bits", "-co NBITS=12")
    convert(gdal, ramp().astype("uint16") * 16, "times16-zstd", "-co COMPRESS=ZSTD -co PREDICTOR=2")
    convert(gdal, rgb.astype("float32"), "bands-float-predictor", "-co COMPRESS=LZW -co PREDICTOR=3", photometric="rgb")
    convert(gdal, ramp().astype("float64"), "ramp-cloud-optimized", "-of COG -co BLOCKSIZE=16 -co COMPRESS=DEFLATE -co PREDICTOR=YES")
    convert(gdal, ramp().astype("float32"), "gaps-float", "-a_nodata 7")
    convert(gdal, ramp().astype("int16"), "gaps-int", "-a_nodata 7")


if __name__ == "__main__":
    for old in HERE.glob("*.tif"):
        old.unlink()
    planes = np.stack([ramp(band) for band in range(3)]).astype("uint8")
    with_tifffile(np.moveaxis(planes, 0, -1), planes)
    with_libtiff(np.moveaxis(planes, 0, -1))
    with_gdal(np.moveaxis(planes, 0, -1))
