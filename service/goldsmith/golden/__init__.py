"""Golden records from standardized values. No I/O happens here."""

from goldsmith.golden.consolidation import Consolidation, Golden, Lineage, Overridden

__all__ = ["Consolidation", "Golden", "Lineage", "Overridden"]
