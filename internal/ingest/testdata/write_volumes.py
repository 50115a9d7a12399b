"""Writes volumes/ with nibabel, and volumes/expected.csv with the points and masses that nibabel reads from it."""

from pathlib import Path

import nibabel as nib
import numpy as np
from nibabel.eulerangles import euler2mat

FOLDER = Path(__file__).parent / "volumes"


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    values = np.zeros((3, 4, 2))
    values[0, 0, 0], values[2, 1, 0], values[1, 3, 1], values[2, 3, 1] = 1, 2, 4, 9
    mirrored = np.eye(4)
    mirrored[:3] = np.c_[euler2mat(0.3, -0.2, 0.7) * [0.5, 1.25, -3], [-10, 20, 5]]
    sheared = mirrored + np.eye(4, k=1) / 4
    rows = ["file,x,y,z,mass"]
    for name, kind, order, dtype, placement in [
        ("sform.nii", nib.Nifti1Image, "<", "u1", "sform"),
        ("qform.nii.gz", nib.Nifti1Image, "<", "f4", "qform"),
        ("big-endian.nii", nib.Nifti1Image, ">", "i2", "qform"),
        ("scaled.nii.gz", nib.Nifti1Image, "<", "i2", "sform"),
        ("version-2.nii", nib.Nifti2Image, "<", "f8", "sform"),
        ("version-2-big-endian.nii.gz", nib.Nifti2Image, ">", "u4", "qform"),
    ]:
        scaled = name.startswith("scaled")
        stored = (2 * values - 6 if scaled else values).astype(dtype)
        image = kind(stored, None, kind.header_class(endianness=order), dtype=dtype)
        image.set_qform(mirrored, code=1)
        image.set_sform(sheared, code=2 if placement == "sform" else 0)
        image.header.set_xyzt_units("mm", "sec")
        image.header.extensions.append(nib.nifti1.Nifti1Extension("comment", b"moves the voxels' offset"))
        if scaled:
            image.header.set_slope_inter(0.5, 3)
        nib.save(image, FOLDER / name)
        saved = nib.load(FOLDER / name)
        masses = saved.get_fdata()
        for k, j, i in np.argwhere(masses.T > 0):
            point = nib.affines.apply_affine(saved.affine, [i, j, k])
            rows.append(",".join([name, *map(str, point), str(masses[i, j, k])]))
    (FOLDER / "expected.csv").write_text("\n".join(rows) + "\n")


main()
