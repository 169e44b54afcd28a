"""What master ids need of a database. Their queries are SQL that DuckDB and Spark both run."""

from typing import Any, Protocol

Relation = Any


class Queries(Protocol):
    """They name their tables in braces."""

    def view(self, query: str, **tables: Relation) -> Relation: ...

    def table(self, query: str, **tables: Relation) -> Relation:
        """As `view`, for a result that is read several times."""

    def rows(self, query: str, **tables: Relation) -> list[tuple[Any, ...]]: ...

    def row(self, query: str, **tables: Relation) -> tuple[Any, ...]: ...


class Database(Queries, Protocol):
    def pair_in_turn(self, overlaps: Relation) -> Relation:
        """`first_come` over the rows, in the order of PREFERENCE."""
