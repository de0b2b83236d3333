"""Reads a batch of files, each by the reader for its format. One batch is one task for a worker."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from liqmap.base.findings import Finding, SetAside
from liqmap.base.tables import table_of
from liqmap.geotech.logs import SCHEMA, Logs
from liqmap.inputs.files import limits
from liqmap.inputs.files.documents import OTHER_ARCHIVES, Document, InputFile, open_documents
from liqmap.inputs.logs.cones import usgs
from liqmap.inputs.logs.log import Log, to_tables
from liqmap.inputs.logs.reader import Item, LabResult, ReadOptions
from liqmap.inputs.logs.table import boring_table
from liqmap.inputs.logs.xml import xml_document

Reader = Callable[[Document, bytes, ReadOptions], Iterable[Item]]

# A new format is one module with a `read` of this shape, and one line here.
FORMATS: dict[tuple[str, ...], tuple[Reader, int]] = {
    (".xml",): (xml_document.read, limits.XML_BYTES),
    (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls"): (boring_table.read, limits.TABLE_BYTES),
}
_LAB_SCHEMA = {"source": object, "delivery": object, "from_list": bool} | {
    name: kind for name, kind in SCHEMA["samples"].items() if name != "boring"
}


@dataclass(frozen=True)
class Batch:
    """What some files hold. A finding's `boring` is still the name within its file, not the id."""

    logs: Logs
    lab: pd.DataFrame
    findings: list[Finding]
    digests: dict[str, str]  # the SHA-256 of each document that was read, by source


def read_batch(files: Sequence[InputFile], options: ReadOptions) -> Batch:
    logs: list[Log] = []
    lab: list[tuple[object, ...]] = []
    findings: list[Finding] = []
    digests: dict[str, str] = {}
    for file in files:
        for document in open_documents(file):
            for item in [document] if isinstance(document, Finding) else _read(document, options, digests):
                if isinstance(item, Log):
                    logs.append(item)
                    findings += item.findings
                elif isinstance(item, LabResult):
                    lab.append((item.source, item.delivery, item.from_list, *item.sample[:-1]))
                else:
                    findings.append(item)
    return Batch(to_tables(logs, options.catalog), table_of(_LAB_SCHEMA, lab), findings, digests)


def _read(document: Document, options: ReadOptions, digests: dict[str, str]) -> Iterator[Item]:
    known = next((entry for suffixes, entry in FORMATS.items() if document.suffix in suffixes), None)
    try:
        if known is None and (document.named or document.suffix in OTHER_ARCHIVES):
            raise SetAside("unknown_format")
        if known is None or document.is_litter:
            yield Finding(document.source, None, "info", "not_a_log")
            return
        reader, limit = known
        data = document.load(limit)
        digests[document.source] = hashlib.sha256(data).hexdigest()
        if not data.strip():
            raise SetAside("empty_file")
        if reader is boring_table.read and usgs.is_usgs(data):  # it has the suffix of a table
            reader = usgs.read
        yield from reader(document, data, options)
    except SetAside as fault:
        yield fault.finding(document.source)
