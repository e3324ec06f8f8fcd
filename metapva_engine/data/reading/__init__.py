"""Files to cells, cells to a layout, and a layout to a table of counts."""

from metapva_engine.data.reading.options import ImportOptions, Source
from metapva_engine.data.reading.reader import Imported, read_counts

__all__ = ["ImportOptions", "Imported", "Source", "read_counts"]
