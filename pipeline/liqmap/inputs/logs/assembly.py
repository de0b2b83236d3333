"""Batches become one set of borings: lab results joined, copies merged, ids given, corrected and checked."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from math import isnan

import numpy as np
import pandas as pd

from liqmap.base.arrays import Ints
from liqmap.base.findings import Finding
from liqmap.geotech.logs import Logs
from liqmap.inputs.files import positions
from liqmap.inputs.logs import duplicates
from liqmap.inputs.logs.batches import Batch
from liqmap.inputs.logs.corrections import Correction, apply_corrections
from liqmap.inputs.logs.deliveries import join_lab_results
from liqmap.inputs.logs.sense.check import check_sense

# A boring's id by its source and its name there.
KnownIds = Mapping[tuple[str, str], str]


@dataclass(frozen=True)
class Intake:
    """The usable borings in order of id, and the account of everything that was given."""

    logs: Logs
    findings: list[Finding]
    digests: dict[str, str]
    ids: KnownIds


def assemble(
    batches: Sequence[Batch], corrections: Sequence[Correction | Finding], known_ids: KnownIds
) -> Intake:
    """`known_ids` are those of the last run: a boring keeps its id whatever has arrived since."""
    logs = Logs.concat([batch.logs for batch in batches])
    keys = list(zip(logs.borings["source"], logs.borings["name"], strict=True))
    logs = _take(logs, sorted(range(len(logs)), key=keys.__getitem__))
    keys.sort()
    logs, findings = join_lab_results(logs, pd.concat([batch.lab for batch in batches], ignore_index=True))
    originals = duplicates.find_originals(
        logs, preferred=np.array([key in known_ids for key in keys], dtype=bool)
    )
    ids = _unique_ids(logs, keys, originals, known_ids)
    logs = replace(logs, borings=logs.borings.assign(id=pd.Series(ids, dtype=object)))
    logs = duplicates.merge_copies(logs, originals)
    findings += duplicates.copy_findings(logs, originals)
    logs, dropped, corrected = apply_corrections(logs, originals, corrections)
    standing = [row for row in np.unique(originals).tolist() if row not in dropped]
    misplaced = dict(_position_faults(logs, standing))
    usable = sorted(set(standing) - misplaced.keys(), key=ids.__getitem__)
    checked = check_sense(_take(logs, usable))
    usable = list(compress(usable, checked.kept))
    findings += [*corrected, *misplaced.values(), *checked.findings]

    # What a reader noted about a log matters only if that log is used.
    id_of: dict[tuple[str, str | None], str | None] = dict.fromkeys(keys)
    id_of.update((keys[row], ids[row]) for row in usable)
    for finding in (finding for batch in batches for finding in batch.findings):
        key = (finding.source, finding.boring)
        if key not in id_of:
            findings.append(finding)
        elif id_of[key] is not None:
            findings.append(replace(finding, boring=id_of[key]))
    return Intake(
        checked.logs,
        findings,
        dict(sorted(item for batch in batches for item in batch.digests.items())),
        {keys[row]: ids[row] for row in np.unique(originals)},
    )


def _take(logs: Logs, rows: list[int]) -> Logs:
    return logs if rows == list(range(len(logs))) else logs.take(np.array(rows, dtype=np.int64))


def _unique_ids(
    logs: Logs, keys: Sequence[tuple[str, str]], originals: Ints, known_ids: KnownIds
) -> list[str]:
    standing = np.unique(originals).tolist()
    ids = {row: known_ids[keys[row]] for row in standing if keys[row] in known_ids}
    taken = set(ids.values())
    preferred = logs.borings["id"].tolist()
    for row in standing:
        if row not in ids:
            ids[row] = preferred[row]
            while ids[row] in taken:
                ids[row] += "-" + hashlib.sha256(keys[row][0].encode()).hexdigest()[:4]
            taken.add(ids[row])
    return [ids[original] for original in originals.tolist()]


def _position_faults(logs: Logs, rows: Sequence[int]) -> Iterator[tuple[int, Finding]]:
    lons, lats = logs.borings["lon"].tolist(), logs.borings["lat"].tolist()
    is_cone = (logs.borings["kind"] == "cpt").tolist()
    for row in rows:
        lon, lat = lons[row], lats[row]
        if isnan(lon + lat):
            yield row, logs.finding(row, "error", "no_position")
        elif is_cone[row] and abs(lon) <= 180 and abs(lat) <= 90:
            continue  # its method is not Japan's alone; a map sets aside whatever lies off its area
        elif not positions.in_japan(lon, lat):
            code = "axes_swapped" if positions.in_japan(lat, lon) else "outside_japan"
            yield row, logs.finding(row, "error", code, lon=f"{lon:.8g}", lat=f"{lat:.8g}")
