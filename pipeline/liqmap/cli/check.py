"""`liqmap check`."""

from liqmap.base.findings import count_set_aside
from liqmap.cli import terminal
from liqmap.cli.options import Corrections, Json, Lang, Logs, Tables, WorkerCount, Zone

_MOST_LISTED = 20


def check(
    paths: Logs,
    as_json: Json = False,
    corrections: Corrections = None,
    zone: Zone = None,
    tables: Tables = None,
    workers: WorkerCount = None,
    lang: Lang = None,
) -> None:
    from liqmap.api.reading import read_watched
    from liqmap.api.vocabulary import plain_rows
    from liqmap.cli.listing import show_findings, show_records

    with terminal.progress() as progress:
        reading = read_watched(paths, corrections, zone, tables, workers, progress)
    if as_json:
        terminal.show_json(reading.to_dict(terminal.language()))
        return
    borings = reading.borings
    for name, part in (("layer_count", reading.layers), ("test_count", reading.tests)):
        borings[name] = borings["id"].map(part["boring"].value_counts()).fillna(0).astype(int)
    if len(borings):
        show_records(
            plain_rows(borings.head(_MOST_LISTED)),
            ("id", "lon", "lat", "depth_m", "water_table_m", "layer_count", "test_count", "source"),
        )
    if len(borings) > _MOST_LISTED:
        terminal.show(terminal.text("and_more", count=len(borings) - _MOST_LISTED))
    show_findings(reading.findings, as_result=True)
    set_aside = count_set_aside(reading.findings)
    terminal.show("\n" + terminal.text("check_counts", borings=len(borings), set_aside=set_aside))
