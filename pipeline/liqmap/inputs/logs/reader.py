"""What every reader takes and gives."""

from dataclasses import dataclass, field

from liqmap.base.catalog import Catalog
from liqmap.base.findings import Finding
from liqmap.inputs.logs.log import Log, Sample


@dataclass(frozen=True)
class ReadOptions:
    catalog: Catalog = field(default_factory=Catalog)
    plane_zone: int | None = None  # for tables with plane coordinates that state no zone


@dataclass(frozen=True)
class LabResult:
    """A sample from a delivery's lab files, still to be joined to its log."""

    source: str
    delivery: str
    from_list: bool  # from the summary list, not from a test sheet
    sample: Sample


Item = Log | LabResult | Finding
