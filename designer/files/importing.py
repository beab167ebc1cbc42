"""A released import path. The code is in `designer.exchange`."""

from designer.exchange import Imported, import_case, import_files

__all__ = ["Imported", "import_case", "import_files"]
