"""Result folders. Files are finished aside and then moved in, so a failure harms no earlier result."""

import json
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from slabfem.errors import InputError
from slabfem.files.writing import to_csv
from slabfem.structures.outcome import Outcome, Snapshot

# Lists the files that slabfem wrote. It marks the folder as ours; any other file is the user's.
_MANIFEST = ".slabfem"
_STAGING_PREFIX = ".slabfem-"


def check_destination(folder: Path) -> None:
    """Refuses a folder that is neither new, empty nor an earlier result."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: this is a file, not a folder. Choose another with --out.")
        if folder.is_dir() and not (folder / _MANIFEST).is_file():
            others = [
                path for path in folder.iterdir() if not path.name.startswith(_STAGING_PREFIX)
            ]
            if others:
                raise InputError(
                    f"{folder}: this folder holds other files, and is not a slabfem result. "
                    "Choose a new or empty one with --out."
                )
        # Better to find out now than after a long analysis.
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise _unwritable(folder, error) from None


def write(
    folder: Path, summary: Mapping[str, Any], model: Mapping[str, bytes], outcome: Outcome
) -> None:
    check_destination(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=_STAGING_PREFIX, dir=folder) as name:
            staging = Path(name)
            (staging / "summary.json").write_text(to_json(summary) + "\n", encoding="utf-8")
            for file, content in model.items():
                (staging / file).write_bytes(content)
            for table, columns in outcome.tables.items():
                (staging / f"{table}.csv").write_bytes(to_csv(columns).encode())
            _write_mesh(staging / "result.vtu", outcome.peak)
            _write_series(staging, outcome.series)
            _move_in(staging, folder)
    except OSError as error:
        raise _unwritable(folder, error) from None


def to_json(document: Mapping[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def _unwritable(folder: Path, error: OSError) -> InputError:
    problem = (error.strerror or str(error)).lower()
    return InputError(f"{folder}: cannot write here ({problem}). Choose another folder with --out.")


def _write_mesh(path: Path, snapshot: Snapshot) -> None:
    import meshio

    mesh = meshio.Mesh(snapshot.points, snapshot.cells, snapshot.point_data, snapshot.cell_data)
    meshio.vtu.write(path, mesh)


def _write_series(folder: Path, series: list[Snapshot]) -> None:
    """ParaView opens steps.pvd as an animation whose time is the step's number."""
    (folder / "steps").mkdir()
    entries = []
    for snapshot in series:
        name = f"steps/step-{snapshot.step:05d}.vtu"
        _write_mesh(folder / name, snapshot)
        entries.append(f'  <DataSet timestep="{snapshot.step}" file="{name}"/>\n')
    collection = f"<Collection>\n{''.join(entries)}</Collection>"
    document = f'<?xml version="1.0"?>\n<VTKFile type="Collection">{collection}</VTKFile>\n'
    (folder / "steps.pvd").write_text(document, encoding="utf-8")


def _move_in(staging: Path, folder: Path) -> None:
    """Replace the files of the earlier result. The summary goes first and comes last, so a folder
    that has one is whole."""
    new, old = _files(staging), _files(folder) & _listed(folder)
    for name in sorted(new - old):
        if (folder / name).exists():
            raise InputError(f"{folder / name}: slabfem did not write this file. Move it away.")
    (staging / "both").write_text("\n".join(sorted(new | old)), encoding="utf-8")
    (staging / "new").write_text("\n".join(sorted(new)), encoding="utf-8")
    with _interrupts_held():
        (folder / "steps").mkdir(exist_ok=True)
        (staging / "both").replace(folder / _MANIFEST)
        for name in ["summary.json", *(old - new)]:
            (folder / name).unlink(missing_ok=True)
        for name in sorted(new, key=lambda name: name == "summary.json"):
            (staging / name).replace(folder / name)
        (staging / "new").replace(folder / _MANIFEST)


def _files(folder: Path) -> set[str]:
    found = [*folder.glob("*"), *folder.glob("steps/*")]
    return {path.relative_to(folder).as_posix() for path in found if path.is_file()}


def _listed(folder: Path) -> set[str]:
    manifest = folder / _MANIFEST
    return set(manifest.read_text("utf-8", "replace").splitlines()) if manifest.is_file() else set()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if received:
        signal.raise_signal(received[0])
