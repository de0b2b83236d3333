"""An officer's first days with the installed liqmap: the demo, two more nights and a rollback.

    python three_nights.py FOLDER

It runs on Windows, and under Wine. Meanwhile files are held open as Excel holds them, and another program's
PROJ_LIB is set.
"""

import _winapi
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from liqmap.inputs.project.editing import set_keys
from liqmap.runner.scheduling.job import Job

_FILE_SHARE_READ = 1
project = Path(sys.argv[1])
current = project / "output" / "current"


def liqmap(*arguments: str | Path) -> str:
    done = subprocess.run([sys.executable, "-m", "liqmap", *arguments], capture_output=True, check=False)
    said = (done.stdout + done.stderr).decode("mbcs")
    print(f"> liqmap {arguments[0]}", said, sep="\n", flush=True)
    assert done.returncode == 0
    return said


def open_as_excel(path: Path) -> int:
    return _winapi.CreateFile(
        str(path), _winapi.GENERIC_READ, _FILE_SHARE_READ, 0, _winapi.OPEN_EXISTING, 0, 0
    )


def field(path: Path, name: str) -> str:
    return json.loads(path.read_bytes())[name]


sys.stdout.reconfigure(errors="replace")
other_gis = Path(tempfile.mkdtemp())
(other_gis / "proj.db").touch()
os.environ["PROJ_LIB"] = str(other_gis)

assert "?" not in liqmap("demo", project)
first = field(current / "manifest.json", "id")
release = project / "output" / "releases" / first

# The second night: a log has gone, and a sheet, the findings, the model and the status are open.
next((project / "borings").rglob("*.[xX][mM][lL]")).unlink()
(project / "通知.bat").write_text("@echo %LIQMAP_OUTCOME%>told.txt\n", encoding="ascii")
set_keys(project, {"publish.after_run": ["通知.bat"]})
sheets = sorted(release.glob("*/sheets/*.html"))[:3]
handles = [
    open_as_excel(path)
    for path in (*sheets, current / "findings.csv", project / "model.json", project / "status.json")
]
assert "status-latest.json" in liqmap("run", project)
assert field(project / "status-latest.json", "outcome") == "published"
assert (project / "told.txt").read_text(encoding="ascii").strip() == "published"
for handle in handles:
    _winapi.CloseHandle(handle)

# The third, as Task Scheduler starts it: with no window, in another folder.
subprocess.run(
    Job(project).command, cwd=os.environ["SYSTEMROOT"], creationflags=subprocess.DETACHED_PROCESS, check=True
)
assert field(project / "status.json", "outcome") == "unchanged"
assert field(project / "status.json", "current") == field(current / "manifest.json", "id") != first

liqmap("rollback", project)
assert field(current / "manifest.json", "id") == first
assert sorted(path.name for path in current.parent.iterdir()) == ["current", "history.json", "releases"]
shutil.rmtree(other_gis)
print("current is a", "copy" if current.resolve().name == "current" else "junction")
