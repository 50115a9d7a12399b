"""Saves a red square on white under tiff/, in each of TIFF's models of colour. The tests need only the files.

Needs numpy, tifffile and Pillow.
"""

import shutil
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

FOLDER = Path(__file__).parent / "tiff"

if __name__ == "__main__":
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    inside = np.zeros((16, 16), bool)
    inside[:8, 8:] = True
    rgb = np.where(inside[..., None], [255, 0, 0], 255).astype("uint8")
    image = Image.fromarray(rgb)
    for mode in ("P", "CMYK"):
        image.convert(mode).save(FOLDER / f"color-{mode}.tif", compression="tiff_lzw")
    image.convert("YCbCr").save(FOLDER / "color-YCbCr.tif")
    for mode in ("RGB", "YCbCr"):
        image.convert(mode).save(FOLDER / f"color-jpeg-{mode}.tif", compression="jpeg", quality=100)
    Image.fromarray(np.dstack([0 * rgb + [255, 0, 0], 255 * inside]).astype("uint8")).save(FOLDER / "color-alpha.tif", compression="tiff_lzw")
    tifffile.imwrite(FOLDER / "color-planes.tif", np.moveaxis(rgb, -1, 0) * np.uint16(257), photometric="rgb", planarconfig="separate", compression="zlib")
    tifffile.imwrite(FOLDER / "color-floats.tif", rgb / np.float32(255), photometric="rgb", compression="zlib")

    spots = np.zeros((2, 4, 4))
    spots[0, 1, 1:3], spots[1, 2, 1:3] = (1, 3), (4, 2)
    Image.fromarray(spots[0].astype("float32")).save(FOLDER / "grey-float.tif")
    Image.fromarray(spots[0].astype("int32") * 100_000).save(FOLDER / "grey-int32.tif")
    Image.fromarray(np.dstack([0 * spots[0], 80 * spots[0]]).astype("uint8"), "LA").save(FOLDER / "grey-alpha.tif")
    tifffile.imwrite(FOLDER / "grey-signed.tif", (500 * spots[0] - 1000).astype("int16"))
    tifffile.imwrite(FOLDER / "grey-inverted.tif", (80 * spots[0]).astype("uint8"), photometric="miniswhite")
    tifffile.imwrite(FOLDER / "stack-pages.tif", spots * 1e-20, photometric="minisblack")
    tifffile.imwrite(FOLDER / "stack-bands.tif", spots.astype("uint16") * 1000, photometric="minisblack", planarconfig="separate")
