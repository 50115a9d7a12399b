"""Saves problem.txt with real tools, a folder under forms/ for each way, and prints its optimum.

Needs numpy, scipy, Pillow, pandas, openpyxl and ImageMagick. The tests need only the files that it wrote.
"""

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image
from scipy.optimize import linprog

HERE = Path(__file__).parent
GREYS = {".": 0, "3": 85, "6": 170, "9": 255}
PIXELS = np.array(
    [[[GREYS[c] for c in row] for row in block.split()] for block in (HERE / "problem.txt").read_text().split("\n\n")],
    dtype=np.uint8,
)


def atoms(pixels: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(pixels)
    side = max(pixels.shape)
    return np.c_[(columns + 0.5) / side, (rows + 0.5) / side, pixels[rows, columns]]


def frame(pixels: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(atoms(pixels), columns=["x", "y", "mass"])


def folder(form: str) -> Path:
    path = HERE / "forms" / form
    path.mkdir(parents=True)
    return path


def each(form: str, suffix: str, save: Callable[[np.ndarray, Path], object]) -> None:
    path = folder(form)
    for i, pixels in enumerate(PIXELS):
        save(pixels, path / f"{i}.{suffix}")


def fewest_bits(pixels: np.ndarray) -> Image.Image:
    return Image.fromarray(pixels).convert("1" if len(np.unique(pixels)) == 2 else "L")


def save_turned(pixels: np.ndarray, path: Path) -> None:
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(np.rot90(pixels)).save(path, exif=exif, quality=98, lossless=True)


def save_fax(pixels: np.ndarray, path: Path) -> None:
    image = fewest_bits(255 - pixels)
    image.save(path, compression="group4" if image.mode == "1" else "tiff_lzw")


def save_run_lengths(pixels: np.ndarray, path: Path) -> None:
    Image.fromarray(pixels).save(path)
    subprocess.run(["mogrify", "-type", "Palette", "-compress", "RLE", path], check=True)


def write_images() -> None:
    for suffix in ("png", "bmp"):
        each(f"{suffix}-1-bit", suffix, lambda p, path: fewest_bits(p).save(path))
    each("tiff-fax", "tif", save_fax)
    each("bmp-run-lengths", "bmp", save_run_lengths)
    each("webp", "webp", lambda p, path: Image.fromarray(p).save(path, lossless=True))
    each("lossy-webp", "webp", lambda p, path: Image.fromarray(255 - p).save(path, quality=90))
    each("lossy-jpeg-progressive", "jpg", lambda p, path: Image.fromarray(p).save(path, quality=90, progressive=True))
    for form, suffix in (("png-exif", "png"), ("webp-exif", "webp"), ("tiff-exif", "tif"), ("lossy-jpeg-exif", "jpg")):
        each(form, suffix, save_turned)
    first, second = map(Image.fromarray, PIXELS)
    first.save(folder("tiff-pages") / "both.tif", save_all=True, append_images=[second])


def write_arrays() -> None:
    each("npy-image", "npy", lambda p, path: np.save(path, p))
    np.save(folder("npy-stack-fortran") / "both.npy", np.asfortranarray(PIXELS.astype(">i2")))
    np.save(folder("npy-stack-float16") / "both.npy", PIXELS.astype(np.float16))
    np.savez_compressed(folder("npz-images") / "both.npz", *PIXELS)
    each("npz-points", "npz", lambda p, path: np.savez(path, points=atoms(p)[:, :2], masses=atoms(p)[:, 2]))


def write_tables() -> None:
    each("numpy-savetxt", "txt", lambda p, path: np.savetxt(path, atoms(p), header="x y mass"))
    each("pandas-index", "csv", lambda p, path: frame(p).to_csv(path))
    each("pandas-columns", "json", lambda p, path: frame(p).to_json(path, double_precision=15))
    each("pandas-records", "json", lambda p, path: frame(p).to_json(path, orient="records", double_precision=15))
    with pd.ExcelWriter(folder("xlsx-sheets") / "both.xlsx") as book:
        frame(PIXELS[0]).to_excel(book, sheet_name="key")
        frame(PIXELS[1])[["mass", "y", "x"]].to_excel(book, sheet_name="letter", index=False, startrow=2, startcol=1)


def optimum() -> float:
    """The barycenter of two measures costs a quarter of the transport between them."""
    a, b = map(atoms, PIXELS)
    costs = ((a[:, None, :2] - b[None, :, :2]) ** 2).sum(axis=2)
    marginals = np.r_[np.kron(np.eye(len(a)), np.ones(len(b))), np.kron(np.ones(len(a)), np.eye(len(b)))]
    masses = np.r_[a[:, 2] / a[:, 2].sum(), b[:, 2] / b[:, 2].sum()]
    return float(linprog(costs.ravel(), A_eq=marginals, b_eq=masses).fun / 4)


if __name__ == "__main__":
    shutil.rmtree(HERE / "forms", ignore_errors=True)
    write_images()
    write_arrays()
    write_tables()
    print(optimum())
