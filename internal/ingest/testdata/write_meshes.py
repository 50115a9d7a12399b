"""Saves a box of 1 × 2 × 4 with real tools under meshes/, and a depth camera's scan under scans/.

Needs numpy, meshio, numpy-stl, Open3D and Assimp. The tests need only the files that it wrote.
"""

import shutil
import subprocess
from pathlib import Path

import meshio
import numpy as np
import open3d
import stl

MESHES = Path(__file__).parent / "meshes"
SCANS = Path(__file__).parent / "scans"


def write_box() -> None:
    box = open3d.geometry.TriangleMesh.create_box(1, 2, 4).compute_vertex_normals().paint_uniform_color([1, 0.5, 0])
    for suffix in ("obj", "off", "stl", "ply"):
        open3d.io.write_triangle_mesh(str(MESHES / f"open3d.{suffix}"), box)
    vertices, triangles = np.asarray(box.vertices), np.asarray(box.triangles)

    plain = meshio.Mesh(vertices, [("triangle", triangles)])
    for suffix in ("obj", "off"):
        plain.write(MESHES / f"meshio.{suffix}")
    for suffix in ("stl", "ply"):
        plain.write(MESHES / f"meshio-text.{suffix}", binary=False)
        plain.write(MESHES / f"meshio-binary.{suffix}", binary=True)

    facets = stl.Mesh(np.zeros(len(triangles), dtype=stl.Mesh.dtype))
    facets.vectors[:] = vertices[triangles]
    with (MESHES / "numpy-stl.stl").open("wb") as file:
        facets.save("box", fh=file, mode=stl.Mode.BINARY)

    for name, form in (("assimp.obj", "obj"), ("assimp-text.stl", "stl"), ("assimp-binary.stl", "stlb")):
        subprocess.run(["assimp", "export", "meshio.off", name, f"-f{form}"], cwd=MESHES, check=True, capture_output=True)


def write_scan() -> None:
    """The point (column, row, 2) for 8 columns and 5 rows, of which the first was not measured."""
    rows, columns = np.mgrid[:5, :8].reshape(2, -1)
    points = np.c_[columns, rows, np.full(40, 2.0)]
    points[:8] = np.nan
    scan = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points)).paint_uniform_color([1, 0.5, 0])
    scan.normals = open3d.utility.Vector3dVector(np.tile([0.0, 0, 1], (40, 1)))
    open3d.io.write_point_cloud(str(SCANS / "ascii.pcd"), scan, write_ascii=True)
    open3d.io.write_point_cloud(str(SCANS / "binary.pcd"), scan)
    open3d.io.write_point_cloud(str(SCANS / "compressed.pcd"), scan, compressed=True)


if __name__ == "__main__":
    for folder in (MESHES, SCANS):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
    write_box()
    write_scan()
