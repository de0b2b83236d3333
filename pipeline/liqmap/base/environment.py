"""Hides other GIS programs' variables from liqmap's libraries, and passes them on to programs it starts."""

import os
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

# QGIS, PostGIS and ArcGIS set these for their own versions of PROJ and GDAL.
_GIS_VARIABLES = ("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH")
_set_aside: dict[str, str] = {}


def set_aside_other_gis() -> None:
    """Removes the variables if rasterio brings its own data, as a wheel does. Under conda it needs them."""
    if names := [name for name in _GIS_VARIABLES if name in os.environ]:
        rasterio = find_spec("rasterio")
        if rasterio and rasterio.origin and Path(rasterio.origin).with_name("proj_data").is_dir():
            _set_aside.update({name: os.environ.pop(name) for name in names})


def original_variables() -> dict[str, str]:
    """The environment with the variables that were set aside."""
    return {**_set_aside, **os.environ}


def run_program(
    command: Sequence[str],
    variables: Mapping[str, str],
    timeout_s: float,
    folder: Path | None = None,
    given: bytes = b"",
) -> subprocess.CompletedProcess[bytes]:
    """Runs it with no shell and no window.

    Its output goes to files, since a pipe would stay open for as long as any program that it starts.
    """
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        done = subprocess.run(
            command, cwd=folder, env={**original_variables(), **variables}, timeout=timeout_s,
            input=given, stdout=out, stderr=err, check=False,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )  # fmt: skip
        out.seek(0)
        err.seek(0)
        return subprocess.CompletedProcess(command, done.returncode, out.read(), err.read())
