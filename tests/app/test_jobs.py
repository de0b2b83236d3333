"""Work in a process of its own, beside a nightly run, and when something is killed."""

import time

import psutil

from liqmap.app.jobs.job import last_job
from liqmap.runner.store.locked_shelf import locked
from small_town import box, write_features
from tile_server import serving


def job_once(folder, has_come):
    for _ in range(2400):
        if has_come(job := last_job(folder)):
            return job
        time.sleep(0.05)
    raise AssertionError(job)


def test_a_run_waits_for_the_nightly_one_and_can_be_stopped_or_killed(town, visitor):
    officer = visitor(town.folder)
    with locked(town.folder):
        officer.post("run")
        waiting = job_once(town.folder, lambda job: "waiting" in job.stages)
        officer.post("run")
        assert last_job(town.folder).pid == waiting.pid
        assert "Waiting for a run" in visitor(town.folder).get("run").text
        psutil.Process(waiting.pid).kill()
        job_once(town.folder, lambda job: job.outcome == "killed")
        assert 'data-step="retry"' in officer.get("").text

        officer.post("run")
        officer.post("run/stop")
        job_once(town.folder, lambda job: job.outcome == "failed")
    assert 'data-outcome="failed"' in officer.get("run").text and not (town.folder / "output").exists()


def test_a_download_adds_its_layers_to_the_list(town, visitor, monkeypatch):
    write_features(town.folder / "boundary.geojson", [({"name": "町"}, box(2000, 1200, 2200, 1400))])
    town.configure(sources='boundary = "boundary.geojson"')
    officer = visitor(town.folder)
    (town.folder / "proj.db").touch()
    with serving(monkeypatch):
        with monkeypatch.context() as other_gis:  # the job must set this aside, as a command does
            other_gis.setenv("PROJ_LIB", str(town.folder))
            officer.post("run", kind="download")
        job_once(town.folder, lambda job: job.outcome != "running")
    page = officer.get("data").text
    assert 'data-outcome="downloaded"' in page and "basemap.gpkg" in page


def test_a_switch_that_was_not_confirmed_or_was_judged_against_an_outdated_map_is_refused(published, visitor):
    first, current = sorted(path.name for path in (published.folder / "output" / "releases").iterdir())
    assert "tick the box" in visitor(published.folder).post(f"releases/{first}", compared_with=current).text
    response = visitor(published.folder).post(f"releases/{first}", sure="on", compared_with=first)
    assert "has changed since this page was opened" in response.text and published.current_id == current
