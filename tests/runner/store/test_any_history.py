"""Whatever happens to a project, in any order, no wrong map goes out.

The test keeps its own account of what has been current. LIQMAP_TEST_HISTORIES sets how many are tried.
"""

import os
import random
import shutil
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from liqmap.cli import main
from processes import killed_during, needs_fork
from small_town import Town

HISTORIES, NIGHTS = int(os.environ.get("LIQMAP_TEST_HISTORIES", 1)), 14
COMPARED = ("hazard.tif", "borings.parquet", "manifest.json")
TABLES = (
    "",
    "[surface]\nmax_distance_m = 700",
    '[surface]\nestimator = "idw"',
    "[ground]\nassumed_water_table_m = 2",
)
PUBLISHING = ("", "public_edition = true", "public_edition = true\ncontact = 'Office'", "most_sheets = 0")


@dataclass
class Seen:
    """A release as it was when it became current."""

    id: str
    hazard: np.ndarray
    pl: bytes
    borings: set
    model: dict
    inputs: dict
    damaged: tuple = ()


class Story:
    def __init__(self, town, seed, scratch):
        self.town, self.chance, self.scratch = town, random.Random(seed), scratch
        self.line, self.withdrawn, self.count = [], [], 0
        self.checked = None  # the release and inputs that were last found to equal a build from nothing
        self.publish_otherwise()
        town.run()
        self.line.append(self.look())

    def input_files(self):
        return [self.town.folder / "liqmap.toml", *sorted(self.town.log("").parent.iterdir())]

    def look(self):
        town = self.town
        manifest = town.json("manifest.json")
        (scenario,) = manifest["scenarios"]
        return Seen(
            manifest["id"],
            town.raster(f"{scenario}/hazard"),
            town.raster(f"{scenario}/pl").tobytes(),
            set(pd.read_parquet(town.current / scenario / "borings.parquet")["id"]),
            manifest["model"],
            {path: path.read_bytes() for path in self.input_files()},
        )

    def change_an_input(self):
        chance, town = self.chance, self.town
        self.count += 1
        logs = self.input_files()[1:]
        action = chance.choice(
            [
                "add",
                "add",
                "edit",
                "remove",
                "lose many",
                "rename",
                "copy",
                "setting",
                "undo",
                *2 * ["publishing"],
            ]
        )
        print(action)
        if action in ("add", "edit") or not logs:
            name = chance.choice(logs).stem if action == "edit" and logs else f"N{self.count}"
            place = chance.uniform(500, 7000), chance.uniform(0, 3000)
            town.add(
                name, *place, chance.randint(1, 30), chance.choice([None, 1, 3]), chance.choice([6, 12, 20])
            )
        elif action in ("remove", "lose many"):
            for path in chance.sample(logs, min(1 if action == "remove" else 4, len(logs))):
                path.unlink()
        elif action in ("rename", "copy"):
            (shutil.move if action == "rename" else shutil.copy)(
                chance.choice(logs), town.log(f"A{self.count}")
            )
        elif action == "setting":
            town.configure(
                tables=chance.choice(TABLES), scenario=f"pga_gal = {chance.choice([100, 290, 300])}"
            )
            path = town.folder / "liqmap.toml"
            path.write_text(path.read_text().replace('"default"', chance.choice(['"default"', '"other"'])))
            self.publish_otherwise()
        elif action == "publishing":
            self.publish_otherwise()
        else:
            for path in logs:
                path.unlink()
            for path, content in chance.choice(self.line + 2 * self.withdrawn).inputs.items():
                path.write_bytes(content)

    def publish_otherwise(self):
        """None of these settings changes a cell."""
        path = self.town.folder / "liqmap.toml"
        others = path.read_text().partition("[publish]")[0]
        path.write_text(f"{others}[publish]\n{self.chance.choice(PUBLISHING)}\n")

    def damage(self):
        current, chance = self.line[-1], self.chance
        name = chance.choice([*COMPARED, "areas.csv", "pl.tif", "link", "cache"])
        print("damage", name)
        if name == "link":
            self.town.current.unlink(missing_ok=True)
        elif name == "cache":
            chance.choice(sorted((self.town.folder / "cache").iterdir())).write_bytes(b"x")
        elif name not in current.damaged:
            found = (self.town.folder / "output" / "releases" / current.id).rglob(name)
            (path,) = (path for path in found if "public" not in path.parts)
            path.unlink() if chance.random() < 0.5 else path.write_bytes(b"")
            current.damaged += (name,)

    def shown(self):
        return self.town.current.resolve().name if self.town.current.exists() else self.line[-1].id

    def run(self, kill_at=None):
        flags = {name: self.chance.random() < 0.15 for name in ("force", "refit", "full")}
        print("run", flags, kill_at)
        before, outcome = self.line[-1], None
        if kill_at:
            killed_during(lambda: self.town.run(**flags), kill_at)
        else:
            outcome = self.town.run(**flags)
            print(outcome)
            assert (outcome.status == "published") == (self.shown() != before.id)
        if self.shown() != before.id:
            assert self.shown() > max(seen.id for seen in self.line + self.withdrawn)
            self.line.append(self.look())
            if not flags["force"]:
                self.assert_no_hold_was_due(before, self.line[-1], flags["full"])
        if outcome is None:
            return
        assert outcome.status == "held" or not self.line[-1].damaged
        assert (
            self.town.pinned_model == self.line[-1].model and self.town.status["current"] == self.line[-1].id
        )
        if outcome.status != "held" and "warnings.rolled_back" not in [n.key for n in outcome.warnings]:
            self.assert_incremental_equals_full()

    def assert_incremental_equals_full(self):
        state = self.line[-1].id, {path: path.read_bytes() for path in self.input_files()}
        if state != self.checked:
            assert self.town.results() == self.town.rebuilt(self.scratch).results()
            shutil.rmtree(self.scratch)
            self.checked = state

    def assert_no_hold_was_due(self, before, after, full):
        if set(before.damaged) & set(COMPARED):
            assert np.array_equal(before.hazard, after.hazard) and before.borings == after.borings
        lost = len(before.borings - after.borings)
        assert lost <= max(2, 0.1 * len(before.borings)) and (after.borings or not before.borings)
        land = (before.hazard != 255) & (before.hazard != 5)
        assert (land & (before.hazard != after.hazard) & (before.hazard != 6)).sum() <= 0.2 * land.sum()
        if not full and after.pl not in [seen.pl for seen in self.line[:-1]]:
            assert after.pl not in [seen.pl for seen in self.withdrawn]

    def roll_back(self, kill_at=None):
        print("rollback", kill_at)
        has_earlier = len(self.line) > 1
        is_sound = has_earlier and not self.line[-2].damaged

        def command():
            with pytest.raises(SystemExit):
                main(["rollback", str(self.town.folder)])

        if kill_at:
            killed_during(command, kill_at)
        else:
            command()
            assert self.shown() != self.line[-1].id or not is_sound
        if self.shown() != self.line[-1].id:
            self.withdrawn.append(self.line.pop())
            # A damaged release may be restored only once it has been mended from another.
            assert has_earlier and self.shown() == self.line[-1].id and self.town.is_whole()
            self.line[-1].damaged = ()
            assert kill_at or self.town.pinned_model == self.line[-1].model

    def night(self):
        chance = self.chance
        for _ in range(chance.choice([0, 1, 1, 2])):
            self.change_an_input()
        if chance.random() < 0.15:
            self.damage()
        for act, likelihood in ((self.run, 1), (self.roll_back, 0.3)):
            if chance.random() < likelihood:
                act(chance.randint(1, 8) if chance.random() < 0.25 else None)
                self.assert_current_is_sound()
        # The wrong logs are still there after a rollback, and any saved setting has the map built again.
        if self.withdrawn and chance.random() < 0.5:
            self.publish_otherwise()
            self.run()

    def assert_current_is_sound(self):
        current = self.line[-1]
        assert self.shown() == current.id and current.id not in [seen.id for seen in self.withdrawn]
        assert current.damaged or not self.town.current.exists() or self.town.is_whole()


@needs_fork
@pytest.mark.parametrize("seed", range(HISTORIES))
def test_any_history(without_pages, tmp_path, seed, monkeypatch):
    monkeypatch.setattr("liqmap.publish.public_edition.write_web_map", lambda *_, **__: None)  # it is slow
    story = Story(Town.build(tmp_path / "small", borings=12), seed, tmp_path / "rebuilt")
    for _ in range(NIGHTS):
        story.night()
