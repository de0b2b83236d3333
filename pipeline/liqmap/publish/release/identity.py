"""The map's title and credits: those that the project file states, or else those that the data show."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.base.messages import say
from liqmap.inputs.project.loading import Project
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.places.town import Places
from liqmap.mapping.screening.screen import Screening

_MOST_MUNICIPALITIES = 4
_PREFECTURE_AND_COUNTY = r"^(東京都|北海道|(京都|大阪)府|.{2,3}県)?(.{1,4}郡(?=.+[町村]$))?"
_LEAST_SHARE = 0.03  # of the towns on the map: fewer are a neighbour's, along the edge
# A word by which a user's own credit is known to be for this publisher.
_KNOWN_BY = {"osm": "openstreetmap", "jshis": "j-shis", "estat": "e-stat", "geolonia": "geolonia"}


@dataclass(frozen=True)
class Identity:
    town: str  # empty if it is not known: a folder's name is no title for a public map
    credits: list[str]
    findings: list[Finding]  # what the town should still state


def identity_of(project: Project, area: StudyArea, places: Places) -> Identity:
    file, language = project.file, project.language
    town = file.name or say("credits.and", language).join(_municipalities(places, area.screening))
    if not town and re.search("..[市区町村県]$", project.folder.name):
        town = project.folder.name

    stated = file.publish.credits
    publishers = [*([] if stated else area.landform_publishers), *places.about["publishers"]]
    credits = stated + [
        say(f"credits.publishers.{publisher}", language)
        for publisher in publishers
        if not (publisher in _KNOWN_BY and _KNOWN_BY[publisher] in " ".join(stated).lower())
    ]
    lacking = {
        "name_missing": not town,
        "credits_missing": not (stated or area.landform_publishers),
        "contact_missing": file.publish.public_edition and not file.publish.contact,
    }
    findings = [Finding(PROJECT_FILE, None, "warning", code) for code, lacks in lacking.items() if lacks]
    return Identity(town, list(dict.fromkeys(credits)), findings)


def _municipalities(places: Places, screening: Screening) -> Sequence[str]:
    """Those that the boundary names, or else the addresses, or else the shelters. None if there are many."""
    cities = places.gazetteer.cities
    towns = [(cities[e.city].name, e.lon, e.lat) for e in places.gazetteer.entries if e.city >= 0]
    towns = towns or [row for row in places.shelters[["city", "lon", "lat"]].to_numpy().tolist() if row[0]]
    names = list(dict.fromkeys(map(_short_name, places.about["municipalities"])))
    if towns and not names:
        grid = screening.grid
        inside = screening.district[grid.cells(grid.project(*np.array([town[1:] for town in towns]).T))] > 0
        counts = Counter(
            _short_name(town[0]) for town, is_inside in zip(towns, inside, strict=True) if is_inside
        )
        names = [name for name, count in counts.most_common() if count >= _LEAST_SHARE * counts.total()]
    return names if len(names) <= _MOST_MUNICIPALITIES else []


def _short_name(municipality: str) -> str:
    """福井県吉田郡永平寺町 is 永平寺町, and 横浜市中区 is 横浜市."""
    return re.sub(r"(?<=.市).+区$", "", re.sub(_PREFECTURE_AND_COUNTY, "", municipality))
