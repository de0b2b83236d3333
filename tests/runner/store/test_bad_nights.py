"""A full disk, releases that stay held, and a clock that is wrong for a night."""

import errno
import json
import shutil
from datetime import datetime

import pytest

from liqmap.base.errors import LiqmapError
from liqmap.runner.store.cache import Cache
from liqmap.runner.store.shelf import Shelf
from small_town import Town


@pytest.fixture(scope="module")
def published(tmp_path_factory, without_pages):
    town = Town.build(tmp_path_factory.mktemp("nights") / "town", borings=6)
    town.run()
    return town


@pytest.fixture
def town(published, tmp_path):
    return Town(shutil.copytree(published.folder, tmp_path / "town", symlinks=True))


def test_a_full_disk_does_not_leave_yesterdays_outcome(town, monkeypatch):
    def no_room(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("liqmap.runner.store.status.write_atomically", no_room)
    monkeypatch.setattr("liqmap.runner.store.status._QuietFileHandler", no_room)
    with pytest.raises(LiqmapError):
        town.run()
    status = json.loads((town.folder / "status.json").read_text("utf-8"))
    assert (status["outcome"], status["error"]) == ("failed", "disk_full") and status["last_success"]


def test_held_nights_keep_only_their_own_entries_and_those_of_the_published_map(tmp_path):
    def night(key, held):
        cache = Cache(tmp_path)
        cache.put(key, b"")
        cache.prune(held)
        return list(Cache(tmp_path).keys_starting(""))

    night("published", held=False)
    night("first", held=True)
    assert night("second", held=True) == ["published", "second"]
    assert night("mended", held=False) == ["mended"]


def test_a_night_with_the_clock_ahead_leaves_later_ids_and_their_order_right(town, monkeypatch, cli):
    class Ahead(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2099, 1, 1, tzinfo=tz)

    ids = Shelf(town.folder).ids()
    for name, clock in (("second", Ahead), ("third", datetime)):
        monkeypatch.setattr("liqmap.runner.store.locked_shelf.datetime", clock)
        town.add(name, 2000 + 100 * len(ids), 1000, n_value=3)
        ids.append(town.run(force=True).release_id)
    assert [name[:4] == "2099" for name in ids] == [False, True, False]
    assert Shelf(town.folder).ids() == ids
    (town.folder / "output" / "history.json").unlink()
    assert Shelf(town.folder).history().published == ids
    cli("rollback", town.folder)
    assert Shelf(town.folder).history().published == ids[:2]
