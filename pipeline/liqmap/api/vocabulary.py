"""The methods, and the words and digits with which the terminal shows a value as the sheets do."""

from liqmap.geotech.methods import METHODS
from liqmap.geotech.result_tables import plain_rows
from liqmap.publish.sheets.tables import listed_points
from liqmap.publish.sheets.wording import label, shown

__all__ = ["METHODS", "label", "listed_points", "plain_rows", "shown"]
