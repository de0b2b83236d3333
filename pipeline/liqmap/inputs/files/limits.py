"""Limits far above real use. Input past one of them is refused before it can exhaust memory."""

MEGABYTE = 1024 * 1024

# Zips and folders
UNZIPPED_BYTES = 2048 * MEGABYTE  # all that is read from one zip, nested zips included
NESTED_ZIP_BYTES = 500 * MEGABYTE
ZIP_MEMBERS = 200_000
ZIP_NESTING = 4

# Logs, and tables of any kind
XML_BYTES = 20 * MEGABYTE
TABLE_BYTES = 200 * MEGABYTE
UNZIPPED_WORKBOOK_BYTES = 1024 * MEGABYTE
TABLE_ROWS = 1_000_000
TABLE_COLUMNS = 200
ROWS_A_LOG = 5_000  # layers, tests or a cone's readings
DEPTH_M = 2_000
NAME_LENGTH = 200

# Map layers. A count is of all that one path holds, whether or not it lies in the mapped area.
LAYER_FILES = 200_000
LAYER_FEATURES = 3_000_000
LANDFORM_FEATURES = 10_000_000  # J-SHIS's shapefiles of all Japan have six million
TEXT_LAYER_BYTES = 1024 * MEGABYTE  # GeoJSON and the like, which are parsed whole
MESH_BYTES = 2048 * MEGABYTE
UNBOUNDED_MESH_BYTES = 60 * MEGABYTE  # in a project with no boundary: more than any prefecture
RASTER_CELLS = 2_000_000_000
TILE_BYTES = 2 * MEGABYTE
ELEVATION_XML_BYTES = 100 * MEGABYTE  # GSI's largest, of 1,125 by 750 points, has some 20
ELEVATION_XML_POINTS = 10_000_000
ALL_ELEVATION_XML_BYTES = 20_480 * MEGABYTE

# Acceleration records
RECORD_BYTES = 50 * MEGABYTE
RECORD_S = 1_000

# A town's own learning pages
PAGE_FILES = 100
PAGE_CHARACTERS = 10_000
PICTURE_BYTES = 30 * MEGABYTE
PICTURE_PIXELS = 64_000_000
