"""What the guard against ids that change hands needs to know of the records that changed."""

from array import array
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow.compute as pc

from goldsmith.hub.rows import Layout, Name, Record, unpacked
from goldsmith.kernel.engine import cells_of
from goldsmith.masters import guards
from goldsmith.masters.fingerprints import fingerprints
from goldsmith.records.arrays import integer, integers


class Turnover:
    def __init__(self, layout: Layout, prints: Mapping[Name, bytes] | None) -> None:
        """If the hub began from a state, `prints` has some of that state's fingerprints."""
        self._layout, self._prints = layout, prints
        self._lost, self._gained = array("q"), array("q")
        self._sample: list[tuple[Record, Record]] = []
        self._sparseness = 1

    def add(self, before: dict[Name, Record], sent: list[Record]) -> None:
        for new in sent if before else ():
            if (old := before.get(new.name)) is None or old.cells == new.cells:
                continue
            self._lost.append(hash(old.cells))
            self._gained.append(hash(new.cells))
            if self._prints is not None:
                self._sample += [(old, new)] * (new.name in self._prints)
            elif not len(self._gained) % self._sparseness:
                self._sample.append((old, new))
                if len(self._sample) == 2 * guards.SAMPLE:
                    self._sample, self._sparseness = self._sample[1::2], 2 * self._sparseness

    def continuity(self, known: int) -> guards.Continuity:
        old, new = ([pair[side] for pair in self._sample] for side in (0, 1))
        if self._prints is None:
            before = self._fingerprints(old)
            moved = pc.is_in(_once(self._gained), _once(self._lost)).true_count
        else:
            before, moved = [self._prints[record.name] for record in old], 0
        sample = zip(before, self._fingerprints(new), strict=True)
        return guards.Continuity(known=known, changed=len(self._gained), moved=moved, sample=sample)

    def _fingerprints(self, records: list[Record]) -> list[bytes]:
        names = self._layout.values
        rows = [unpacked(record.cells, len(names)) for record in records]
        values = {name: cells_of([row[place] for row in rows]) for place, name in enumerate(names)}
        return list(fingerprints(values, len(records)).to_pylist())


def _once(digests: Iterable[int]) -> Any:
    """Values that several records have say nothing of whose they are."""
    values, counts = pc.value_counts(integers(digests)).flatten()
    return values.filter(pc.equal(counts, integer(1)))
