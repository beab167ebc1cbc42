"""The railtoolkit formats for running paths and rolling stock: github.com/railtoolkit/schema."""

from designer.exchange.railtoolkit.rolling_stock import read_fleet
from designer.exchange.railtoolkit.running_path import read_line

__all__ = ["read_fleet", "read_line"]
