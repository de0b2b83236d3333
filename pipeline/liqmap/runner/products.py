"""The outputs that are made from a release's own rasters and tables. Each is one task, and loads its own libraries."""

from collections.abc import Sequence
from pathlib import Path

from liqmap.publish.release import StoredRelease

Product = tuple[str, str]  # its kind, and its scenario if it has one


def products_of(scenarios: Sequence[str], public_edition: bool) -> list[list[Product]]:
    """In waves, the longest tasks first. The public edition copies from the first wave."""
    first = [("vectors", ""), *(("print_map", name) for name in scenarios), ("web_map", ""), ("pages", "")]
    return [first, [("public_edition", "")]] if public_edition else [first]


def make_product(product: Product, folder: Path, earlier: Path | None) -> None:
    (kind, scenario), release, before = (
        product,
        StoredRelease(folder),
        StoredRelease(earlier) if earlier else None,
    )
    if kind == "vectors":
        from liqmap.publish.vectors import write_vectors

        write_vectors(release)
    elif kind == "print_map":
        from liqmap.publish.print_map import write_print_map

        write_print_map(release, scenario)
    elif kind == "web_map":
        from liqmap.publish.web_map import write_web_map

        write_web_map(release, before, folder)
    elif kind == "pages":
        from liqmap.publish.changes import write_changes
        from liqmap.publish.report import write_report

        write_changes(before, release, folder, release.language)
        write_report(release)
    else:
        from liqmap.publish.public_edition import write_public_edition

        write_public_edition(release)
