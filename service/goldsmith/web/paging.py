"""Which part of a long list a view shows."""

from dataclasses import dataclass, replace
from typing import Self

from goldsmith.web.visit import Visit


@dataclass(frozen=True)
class Pager:
    offset: int
    size: int
    total: int = 0
    end: int = 0

    @classmethod
    def of(cls, visit: Visit, size: int) -> Self:
        return cls(visit.number("from", 0), size)

    def with_total(self, total: int) -> Self:
        return replace(self, total=total, end=min(self.offset + self.size, total))

    def showing(self, count: int, total: int) -> Self:
        """The service sends fewer than were asked for if they are very long."""
        return replace(self, total=total, end=min(self.offset + count, total))

    @property
    def earlier(self) -> int | None:
        """The offset of the page before, or of the last one if the list has shrunk past this."""
        return max(min(self.offset, self.total) - self.size, 0) if self.offset else None

    @property
    def later(self) -> int | None:
        return self.end if self.end < self.total else None
