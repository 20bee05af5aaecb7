"""Reads mesh files through meshio, and guards against the ways in which it fails."""

import io
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from slabfem.arrays import row_keys
from slabfem.errors import InputError
from slabfem.mesh import abaqus
from slabfem.mesh.mesh import Group, Mesh, dimension
from slabfem.mesh.splitting import first_order_surfaces

SIZE_LIMIT = 2 * 2**30


def read_mesh(path: Path) -> Mesh:
    """Second-order lines and faces are split into first-order ones, unless they bound solids."""
    if not path.is_file():
        raise InputError(f"{path}: no such file. Give the mesh's path, relative to the model file.")
    if path.stat().st_size > SIZE_LIMIT:
        raise InputError(f"{path}: the file is over the limit of 2 GB. Use a coarser mesh.")
    mesh = abaqus.read(path) if path.suffix.lower() == ".inp" else _convert(_through_meshio(path))
    if not (mesh.cells and len(mesh.points)):
        raise InputError(f"{path}: it holds no elements. Mesh the geometry before saving it.")
    if not np.abs(mesh.points).max() < 1e12:
        raise InputError(f"{path}: a node's coordinates are not usable numbers. Save it again.")
    for kind, cells in mesh.cells.items():
        missing = np.flatnonzero(((cells < 0) | (cells >= len(mesh.points))).any(axis=1))
        if missing.size:
            raise InputError(
                f"{path}: element {mesh.numbers[kind][missing[0]]} uses a node that the file does "
                "not define. Save the mesh again."
            )
    _merge_repeated_cells(mesh)
    if max(map(dimension, mesh.cells)) < 3:
        first_order_surfaces(mesh)
    return mesh


def _through_meshio(path: Path) -> Any:
    import meshio

    content = path.read_bytes() if path.suffix.lower() in (".msh", ".bdf", ".nas") else b""
    is_gmsh = b"$MeshFormat" in content[:4096]
    closing = b"$EndElements" if is_gmsh else b"ENDDATA" if b"BEGIN BULK" in content else b""
    if closing not in content:
        last = content.rstrip().count(b"\n") + 1
        raise InputError(
            f"{path}, line {last}: the file ends before {closing.decode()}, so it is cut short. "
            "Save or copy it again."
        )
    # meshio prints its complaints, and then ends the process.
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return meshio.gmsh.read(path) if is_gmsh else meshio.read(path)
    except (Exception, SystemExit) as error:
        cause = printed.getvalue() if isinstance(error, SystemExit) else str(error)
        remedy = "Save it again, as Gmsh 4.1, Abaqus or VTK."
        if "Incompatible cell data" in cause:
            remedy = "Some elements are in no physical group: save it from Gmsh without SaveAll."
        elif isinstance(error, IndexError | KeyError):
            cause = f"it refers to a node or element type that it does not define: {cause}"
        cause = " ".join(cause.split())[:200] or type(error).__name__
        raise InputError(f"{path}: it cannot be read as a mesh ({cause}). {remedy}") from None


def _convert(read: Any) -> Mesh:
    points = np.zeros((len(read.points), 3))
    if len(points):
        points[:, : read.points.shape[1]] = read.points
    mesh = Mesh(points, {}, {}, {})
    count = 0
    for index, block in enumerate(read.cells):
        if dimension(block.type) < 0:
            raise InputError(f"the mesh has {block.type} cells, which slabfem lacks. Use others.")
        data = np.asarray(block.data, dtype=np.int64)
        earlier = mesh.cells.get(block.type, data[:0])
        rows = len(earlier) + np.arange(len(data))
        mesh.cells[block.type] = np.vstack([earlier, data])
        numbers = count + 1 + np.arange(len(data))
        mesh.numbers[block.type] = np.append(mesh.numbers.get(block.type, numbers[:0]), numbers)
        count += len(data)
        for name, members in _members(read, index).items():
            cells = mesh.groups.setdefault(name, Group()).cells
            if len(members):
                cells[block.type] = np.union1d(cells.get(block.type, rows[:0]), rows[members])
    for name, nodes in read.point_sets.items():
        mesh.groups.setdefault(name, Group()).nodes = np.asarray(nodes, dtype=np.int64)
    return mesh


def _members(read: Any, index: int) -> dict[str, Any]:
    """The groups of one block of cells: its sets, and the values of its whole-number fields.

    A field's groups are named "field:value", or by the value alone for Gmsh's and Nastran's tags.
    """
    found = {
        name: np.asarray(blocks[index] if blocks[index] is not None else [], dtype=np.int64)
        for name, blocks in read.cell_sets.items()
        if not name.startswith("gmsh:")
    }
    for field, blocks in read.cell_data.items():
        values = np.asarray(blocks[index])
        if values.dtype.kind not in "iu" or values.size != len(values) or "geometrical" in field:
            continue
        tags = np.unique(values)
        for tag in tags.tolist() if len(tags) <= 1000 else []:
            name = str(tag) if field in ("gmsh:physical", "nastran:ref") else f"{field}:{tag}"
            found[name] = np.flatnonzero(values == tag)
    if "gmsh:physical" in read.cell_data:
        for name, (tag, size) in read.field_data.items():
            tagged = size == dimension(read.cells[index].type) and str(tag) in found
            members = found.pop(str(tag)) if tagged else np.empty(0, dtype=np.int64)
            found.setdefault(name, members)
    return found


def _merge_repeated_cells(mesh: Mesh) -> None:
    """Gmsh 2.2 writes a cell once for each group that it is in."""
    for kind, cells in mesh.cells.items():
        keys = row_keys(np.sort(cells, axis=1))
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        if len(first) < len(cells):
            kept = np.sort(first)
            mesh.cells[kind], mesh.numbers[kind] = cells[kept], mesh.numbers[kind][kept]
            for group in mesh.groups.values():
                if kind in group.cells:
                    group.cells[kind] = np.unique(
                        np.searchsorted(kept, first[which[group.cells[kind]]])
                    )
