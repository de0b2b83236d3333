"""The program's version, and the version of the file formats that it writes."""

__version__ = "0.3.0"

# Project files, pinned models and releases carry this number. A newer one is refused.
FORMAT_VERSION = 1
