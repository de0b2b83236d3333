"""The process of a job. `python -m` starts it with the project's folder, and the job on standard input."""

import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from liqmap.app.jobs.job import Job, is_stopping, store_job
from liqmap.base.environment import set_aside_other_gis
from liqmap.base.errors import LiqmapError, as_liqmap_error
from liqmap.base.messages import LANGUAGES, say

_PAUSE_S = 0.3  # between two reports of one stage


class _Worker:
    def __init__(self, folder: Path, job: Job) -> None:
        self._folder, self._job = folder, job
        self._telling, self._told_at = threading.Lock(), 0.0

    def work(self) -> None:
        job = self._job
        try:
            if job.kind == "download":
                self._download()
            else:
                self._run()
        except (Exception, KeyboardInterrupt) as fault:
            job.outcome = "failed"
            job.remarks = {language: [as_liqmap_error(fault).message(language)] for language in LANGUAGES}
        store_job(self._folder, job)

    def _run(self) -> None:
        from liqmap.api.running import run_watched

        kind, outcome = self._job.kind, None
        while outcome is None:
            try:
                outcome = run_watched(self._folder, self._tell, full=kind == "full", refit=kind == "refit")
            except LiqmapError as error:
                if error.code != "already_running":
                    raise
                self._tell("waiting", 0, 1)
                time.sleep(1)
        self._job.outcome = outcome.status

    def _download(self) -> None:
        from liqmap.api.downloading import download

        counts = download(self._folder, progress=self._tell).tiles
        empty = [name for name, count in counts.items() if not count.saved]
        self._job.outcome = "downloaded"
        for language in LANGUAGES:
            layers = (say(f"download.layers.{name}", language) for name in empty)
            self._job.remarks[language] = [say("download.nothing", language, layer=layer) for layer in layers]

    def _tell(self, stage: str, done: int, total: int) -> None:
        with self._telling:
            stages = self._job.stages
            is_news = stages.pop(stage, None) is None or done == total
            stages.pop("waiting", None)
            stages[stage] = done, total
            if is_news or time.monotonic() - self._told_at > _PAUSE_S:
                self._told_at = time.monotonic()
                with suppress(OSError):
                    store_job(self._folder, self._job)
                # Once the release is being sealed, it is too late to stop.
                if stage != "sealing" and is_stopping(self._folder):
                    raise KeyboardInterrupt


if __name__ == "__main__":
    set_aside_other_gis()
    _Worker(Path(sys.argv[1]), Job.model_validate_json(sys.stdin.buffer.read())).work()
