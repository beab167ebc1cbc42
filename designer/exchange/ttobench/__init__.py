"""TTOBench tracks and trains: github.com/dkouzoup/TTOBench."""

from designer.exchange.ttobench.track import read_line
from designer.exchange.ttobench.train import read_train

__all__ = ["read_line", "read_train"]
