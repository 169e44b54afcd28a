"""Golden records from standardized values. No I/O happens here."""

from goldsmith.golden.consolidation import Consolidation, GoldenColumn, consolidate

__all__ = ["Consolidation", "GoldenColumn", "consolidate"]
