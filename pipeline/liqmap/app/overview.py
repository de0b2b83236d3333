"""Where a project stands, and the one thing to do next."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

from liqmap.api.editions import Edition, editions_of
from liqmap.api.project.source_checks import known_fault
from liqmap.api.project.sources import sources_of
from liqmap.api.project.state import LOG_FOLDER, read_status, rollback_stands_against, todays_inputs_digest
from liqmap.app.jobs.job import Job, is_alive, is_stopping, last_job
from liqmap.base.errors import LiqmapError, as_liqmap_error
from liqmap.base.messages import Language


@dataclass(frozen=True)
class LastRun:
    """The project's last run, whether the app, the scheduler or a terminal started it."""

    outcome: str  # that of status.json, or `killed`
    time: datetime
    remarks: list[str]
    release: str | None
    log: Path | None


def last_run(folder: Path) -> LastRun | None:
    if (status := read_status(folder)) is None:
        return None
    time = datetime.fromisoformat(status.time).astimezone()
    named = re.fullmatch(r"run-[\d-]+-(\d+)\.log", status.log or "")
    outcome: str = status.outcome
    if outcome == "running" and not (named and is_alive(int(named[1]), time)):
        outcome = "killed"
    lines = (status.message or "").splitlines()
    remarks = lines if outcome == "failed" else lines[1:]  # the first only repeats the outcome
    return LastRun(outcome, time, remarks, status.release, folder / LOG_FOLDER / named[0] if named else None)


@dataclass(frozen=True)
class Overview:
    folder: Path
    language: Language

    @cached_property
    def job(self) -> Job | None:
        return last_job(self.folder)

    @cached_property
    def run(self) -> LastRun | None:
        """A job that died or failed before its run could begin counts as the last run."""
        run, job = last_run(self.folder), self.job
        has_failed = job and job.kind != "download" and job.outcome in ("killed", "failed")
        if job and has_failed and (run is None or run.time < job.started.replace(microsecond=0)):
            return LastRun(job.outcome, job.started, job.remarks.get(self.language, []), None, None)
        return run

    @property
    def is_busy(self) -> bool:
        return any(work and work.outcome == "running" for work in (self.job, self.run))

    @property
    def went_back(self) -> bool:
        """Whether the last thing done was a rollback, which the status also calls publishing."""
        shown = [edition for edition in self.editions if edition.state != "held"]
        return bool(self.run and self.run.outcome == "published" and shown and shown[0].state != "current")

    @property
    def is_overdue(self) -> bool:
        """Whether the last run is too long ago for a project that is run every night."""
        return bool(self.run and datetime.now().astimezone() - self.run.time > timedelta(days=2))

    @property
    def is_stopping(self) -> bool:
        return is_stopping(self.folder)

    @property
    def download(self) -> Job | None:
        """The last download, if it has ended and no run has come after it."""
        job = self.job
        is_latest = job and job.kind == "download" and not (self.run and self.run.time > job.started)
        return job if job and is_latest and job.outcome != "running" else None

    @cached_property
    def editions(self) -> list[Edition]:
        return editions_of(self.folder)

    @property
    def current(self) -> Edition | None:
        return next((edition for edition in self.editions if edition.state == "current"), None)

    @property
    def held(self) -> Edition | None:
        """The release that the last run left waiting for review."""
        waiting = self.run.release if self.run and self.run.outcome == "held" else None
        return next((e for e in self.editions if e.id == waiting and e.state == "held"), None)

    @cached_property
    def fault(self) -> LiqmapError | None:
        """What is known to stop a run."""
        return self._inputs if isinstance(self._inputs, LiqmapError) else known_fault(self.folder)

    def has_changed_since(self, edition: Edition) -> bool:
        return not edition.manifest or edition.manifest.inputs_digest != self._inputs

    @cached_property
    def next_step(self) -> str:
        if self.is_busy:
            return "wait"
        with suppress(LiqmapError):
            if not sources_of(self.folder, "landform") or not (
                self.current or sources_of(self.folder, "borings")
            ):
                return "data"
        if self.fault:
            return "mend"
        if self.held:
            return "update" if self.has_changed_since(self.held) else "review"
        if self.run and self.run.outcome in ("failed", "killed"):
            return "retry"
        if not self.current:
            return "first"
        if not self.has_changed_since(self.current):
            return "done"
        return "rolled_back" if rollback_stands_against(self.folder, str(self._inputs)) else "update"

    @cached_property
    def _inputs(self) -> str | LiqmapError:
        """The digest of today's inputs, or the error that reading the project gives."""
        try:
            return todays_inputs_digest(self.folder)
        except (LiqmapError, OSError) as fault:
            return as_liqmap_error(fault)
