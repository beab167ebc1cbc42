"""RailJSON, the infrastructure and rolling stock format of OSRD: github.com/OpenRailAssociation/osrd."""

from designer.exchange.railjson.infrastructure import read_infrastructure
from designer.exchange.railjson.rolling_stock import read_train

__all__ = ["read_infrastructure", "read_train"]
