"""railML 2 infrastructure. This reader is not certified by railML.org."""

from designer.exchange.railml.elements import is_xml
from designer.exchange.railml.infrastructure import read_infrastructure

__all__ = ["is_xml", "read_infrastructure"]
