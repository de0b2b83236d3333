"""The outputs that are made from a release's own rasters and tables. Each loads its own libraries."""

from collections.abc import Callable

from liqmap.publish.release.stored import StoredRelease

# Takes the new release, and the one that it is compared with.
Product = Callable[[StoredRelease, StoredRelease | None], None]
# Also takes the name of a scenario.
ScenarioProduct = Callable[[StoredRelease, StoredRelease | None, str], None]


def _vectors(release: StoredRelease, before: StoredRelease | None) -> None:
    from liqmap.publish.gis.vectors import write_vectors

    write_vectors(release)


def _web_map(release: StoredRelease, before: StoredRelease | None) -> None:
    from liqmap.publish.web.web_map import write_web_map

    write_web_map(release, before, release.folder)


def _pages(release: StoredRelease, before: StoredRelease | None) -> None:
    from liqmap.publish.documents.changes import write_changes
    from liqmap.publish.documents.report import write_report
    from liqmap.publish.documents.scenarios import write_scenarios_page
    from liqmap.publish.learning.sections import write_learning_page

    write_changes(before, release, release.folder, release.language)
    write_report(release)
    write_scenarios_page(release)
    write_learning_page(release)


def _handouts(release: StoredRelease, before: StoredRelease | None) -> None:
    from liqmap.publish.paper.leaflet import write_leaflet
    from liqmap.publish.paper.map_frame import BaseMap
    from liqmap.publish.paper.print_map import write_tendency_map

    write_leaflet(release, base := BaseMap(release))
    write_tendency_map(release, base)


def _maps_on_paper(release: StoredRelease, before: StoredRelease | None, scenario: str) -> None:
    from liqmap.publish.paper.atlas import write_atlas
    from liqmap.publish.paper.map_frame import BaseMap
    from liqmap.publish.paper.print_map import write_print_map

    write_atlas(release, base := BaseMap(release), before, scenario)
    write_print_map(release, base, scenario)


def _exposure(release: StoredRelease, before: StoredRelease | None, scenario: str) -> None:
    if release.scenarios[scenario].exposure:
        from liqmap.publish.documents.exposure_workbook import write_exposure_workbook

        write_exposure_workbook(release, scenario)


def _public_edition(release: StoredRelease) -> None:
    if release.manifest.settings.publish.public_edition:
        from liqmap.publish.public_edition import write_public_edition

        write_public_edition(release)


# A new output is one module, and its entry in one of these.
OF_THE_RELEASE: tuple[Product, ...] = (_vectors, _pages, _web_map)
ON_PAPER: tuple[Product, ...] = (_handouts,)
OF_EACH_SCENARIO: tuple[ScenarioProduct, ...] = (_exposure, _maps_on_paper)
FROM_THE_OTHERS: tuple[Callable[[StoredRelease], None], ...] = (_public_edition,)
