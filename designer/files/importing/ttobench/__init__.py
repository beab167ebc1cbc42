"""TTOBench tracks and trains: github.com/dkouzoup/TTOBench."""

from designer.files.importing.ttobench.track import read_line
from designer.files.importing.ttobench.train import read_train

__all__ = ["read_line", "read_train"]
