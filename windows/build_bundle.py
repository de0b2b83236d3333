"""Builds the offline bundle for 64-bit Windows, on any system: Python, every wheel, and liqmap.bat.

    python windows/build_bundle.py [--out dist] [--no-zip]

It needs the network, uv (in liqmap's `dev` extra) and micromamba.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PYTHON = "3.11"
# Of conda-forge's Python. Windows 10 has the api-ms libraries itself.
_LEFT_OUT = shutil.ignore_patterns(
    "*.pdb", "api-ms-*", "__pycache__", "test", "idlelib", "tkinter", "turtledemo", "_test*", "_tkinter*"
)
# With this file Python ignores PYTHONHOME and PYTHONPATH, which GIS programs set for their own.
# It must not say "import site": Python 3.11 would then take the user's own packages before the bundle's.
_SEARCH_PATH = "Lib\nDLLs\nLib\\site-packages\n"


def build(bundle: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        _add_python(bundle / "python", Path(scratch, "conda"))
        _add_wheels(bundle / "wheels", Path(scratch, "requirements.txt"))
    for source in (*(CHECKOUT / "windows" / "bundle").glob("*.*"), CHECKOUT / "LICENSE"):
        text = source.read_text(encoding="utf-8")
        encoding = "utf-8-sig" if source.suffix == ".txt" else "utf-8"
        (bundle / source.name).write_text(text, encoding=encoding, newline="\r\n")


def _add_python(folder: Path, conda: Path) -> None:
    if not shutil.which("micromamba"):
        sys.exit("micromamba is needed to fetch Python for Windows. Install it, and run this again.")
    _run(
        "micromamba", "create", "--yes", "--quiet", "--prefix", conda, "--platform", "win-64",
        "--override-channels", "--channel", "conda-forge", f"python={PYTHON}",
    )  # fmt: skip
    for name in ("Lib", "DLLs"):
        shutil.copytree(conda / name, folder / name, ignore=_LEFT_OUT)
    shutil.rmtree(folder / "Lib" / "site-packages")
    programs = {path.name: path for path in (*conda.glob("*.exe"), *conda.glob("*.dll"))}
    for name in programs.keys() - _LEFT_OUT("", list(programs)):
        shutil.copyfile(programs[name], folder / name)
    for library in (conda / "Library" / "bin").glob("*.dll"):
        if library.name not in programs and not library.name.startswith(("tcl", "tk")):
            shutil.copyfile(library, folder / "DLLs" / library.name)
    for record in (conda / "conda-meta").glob("*.json"):
        package = json.loads(record.read_bytes())
        if (licences := Path(package["extracted_package_dir"], "info", "licenses")).is_dir():
            shutil.copytree(licences, folder / "licences" / package["name"])
    (folder / f"python{PYTHON.replace('.', '')}._pth").write_text(_SEARCH_PATH, encoding="ascii")


def _add_wheels(folder: Path, requirements: Path) -> None:
    """uv resolves them, because pip would choose the dependencies of the system that it runs on."""
    _run(
        sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--native-tls", "--python", sys.executable,
        "--python-version", PYTHON, "--python-platform", "x86_64-pc-windows-msvc", "--only-binary", ":all:",
        "--extra", "response", "--constraint", "constraints.txt", "-o", requirements, "pyproject.toml",
    )  # fmt: skip
    _run(
        sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary", ":all:",
        "--platform", "win_amd64", "--python-version", PYTHON, "--dest", folder, "-r", requirements, "pip",
    )  # fmt: skip
    _run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ".")


def _run(*command: str | Path) -> None:
    subprocess.run(command, cwd=CHECKOUT, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=CHECKOUT / "dist")
    parser.add_argument("--no-zip", action="store_true")
    options = parser.parse_args()
    bundle = options.out.resolve() / "liqmap-windows"
    shutil.rmtree(bundle, ignore_errors=True)
    build(bundle)
    print(bundle if options.no_zip else shutil.make_archive(str(bundle), "zip", bundle.parent, bundle.name))


if __name__ == "__main__":
    main()
