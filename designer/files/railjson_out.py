"""A released import path. The code is in `designer.exchange`."""

from designer.exchange.railjson.export import Exported, export_railjson

__all__ = ["Exported", "export_railjson"]
