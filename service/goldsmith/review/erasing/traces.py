"""Which texts would give away something that only the erased records had."""

from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, filterfalse, product
from typing import Any

import pyarrow.compute as pc

from goldsmith.caching import cached_property
from goldsmith.explore.collation import plain
from goldsmith.kernel import memory
from goldsmith.kernel.engine import cells_of
from goldsmith.model.rulebook.exact import SLOT, quotations
from goldsmith.records.arrays import positions_where, taken, viewed
from goldsmith.records.spec import Spec
from goldsmith.records.table import Table
from goldsmith.review.erasing import texts
from goldsmith.review.erasing.texts import APART, numbers, stands_in, words

_Change = tuple[str, int, str, str]  # a column, a cluster, a value and what it became

# Read at a time. The first few have most of the common words, which are then sought no more.
_FIRST_RECORDS, _MOST_BYTES = 256, 4 << 20
_SET_BYTES = 120  # for each text
# In free text, `a` or `12` says nothing of a record that happened to be alone in having it.
_TELLING_LENGTH = 3
# Nor do these.
_JOINING_WORDS = words(
    "a an and are as at be been but by for from has have in is it its not of on or same that the "
    "their there these they this to was were which with"
)


def staying(table: Table, erased: Collection[int]) -> Any:
    """For each record whether it remains, in Arrow."""
    marks = array("B", [True]) * table.record_count
    for record in erased:
        marks[record] = False
    return viewed(marks).cast("bool")


class Traces:
    """Of some records of a table. Case and accents hide nothing: `muller` gives away `Müller`."""

    def __init__(
        self,
        table: Table,
        erased: Collection[int],
        changes: Iterable[_Change],
        typed: Iterable[str],
    ) -> None:
        """`changes` are all that verdicts have made, each with its column, in log order. `typed`
        are the golden values that stewards gave to the clusters that go.
        """
        self._table = table
        widest = max(cells.nbytes for cells in table.columns.values())
        self._step = _MOST_BYTES * table.record_count // widest + 1  # records
        self._erased = frozenset(erased)
        self._stays = staying(table, erased)
        self._remaining = positions_where(self._stays)
        self.clusters = frozenset(table.clusters[record] for record in erased)
        """Those that lose a record."""
        self._theirs = self._held(sorted(erased), table.value_columns)
        self._ids = self._held(
            sorted(erased), [table.spec.id_column] if table.spec.id_column else []
        )
        self._kept: dict[str, set[str]] = {}
        self._kept_phrases: dict[str, bool] = {}
        self._cluster_words: dict[int, set[str]] = {}
        given, others = self._spellings_made(changes)
        self._given = {*given, *typed} - others
        own = texts.gathered(words, self._theirs)
        own |= texts.absent(texts.gathered(words, self._given), words, others)
        self._private_words = self._lacking(own - _JOINING_WORDS)

    def kept_in(self, column: str, cluster: int | None = None) -> set[str]:
        """The spellings that the remaining records of a column, or of one cluster, came with."""
        if cluster is not None:
            return self._held(self._split(cluster)[1], [column])
        if column not in self._kept:
            self._kept[column] = self._held(self._remaining, [column])
        return self._kept[column]

    def note(self, spelling: str) -> None:
        """A verdict gave an erased record this spelling, which is then theirs as well."""
        self._theirs.add(spelling)

    def private_texts(self) -> Iterator[str]:
        """The words and whole values that tell of them, as a profile would have counted them."""
        yield from filter(_is_telling, self._private_words)
        erased = sorted(self._erased)
        for name in self._table.value_columns:
            cells, theirs = self._table.columns[name], self._held(erased, [name])
            alike = positions_where(pc.is_in(cells, cells_of(sorted(theirs))))
            kept = self._held(list(filterfalse(self._erased.__contains__, alike)), [name])
            yield from (text for text in theirs - kept if len(words(text)) > 1)

    def may_be_in(self, text: str) -> bool:
        """False only if no part of it is `in_value` outside their clusters. It is quick."""
        return texts.within(self._private_words, plain(text))

    def in_value(self, text: str, column: str, cluster: int | None = None) -> bool:
        """Whether a value in this column would owe something to the erased records.

        With `Lee, Mary Jane` erased from beside `M. Lee`, so does `Mary Jane Lee` in that cluster,
        even where other clusters have both names.
        """
        if text in self.kept_in(column):
            return False
        its_words = words(text)
        if not self._private_words.isdisjoint(its_words):
            return True
        if cluster is None or cluster not in self.clusters:
            return False
        return text in self._theirs or not self._words_lost(cluster).isdisjoint(its_words)

    def in_prose(self, text: str, cluster: int | None = None) -> bool:
        """Whether a note, comment or description names a word, value or id of theirs.

        What is said of an unrelated cluster may share a house number or `please` with them.
        """
        its_words = words(text)
        lost = its_words & self._private_words
        if cluster is not None and cluster in self.clusters:
            lost |= its_words & self._words_lost(cluster)
        elif cluster is not None and lost:
            lost &= self._names
        if any(map(_is_telling, lost)):
            return True
        if (its_numbers := numbers(text)) and its_numbers & self._private_numbers:
            return True
        folded = plain(text)
        return any(stands_in(each, folded) and not self._is_kept(each) for each in self._phrases)

    def in_question(self, question: str) -> bool:
        """Only what a question quotes can come from a record."""
        for text in quotations(question):
            is_theirs = self.is_their_spelling(text) and not self._is_kept(plain(text))
            if is_theirs or self.in_prose(SLOT.sub(APART, text)):
                return True
        return False

    def sifted(self, spec: Spec) -> Spec:
        """Without what its types learned from the erased records alone."""
        types = {
            name: setting.quoting_only(lambda text: self._private_words.isdisjoint(words(text)))
            for name, setting in spec.types.items()
        }
        return replace(spec, types=types)

    def is_their_spelling(self, text: str) -> bool:
        columns = self._table.value_columns
        return text in self._theirs and not any(text in self.kept_in(name) for name in columns)

    def is_at_home(self, text: str, column: str, cluster: int) -> bool:
        """Whether some remaining record has this value, or those of the cluster have its words."""
        kept = self._held(self._split(cluster)[1], self._table.value_columns)
        return text in self.kept_in(column) or not texts.absent(words(text), words, kept)

    def _spellings_made(self, changes: Iterable[_Change]) -> tuple[set[str], set[str]]:
        """Those that came of theirs alone, as `Quenby` of their `Quenbby`, and all the others."""
        own: dict[tuple[str, int], set[str]] = {}
        others = set()
        for column, cluster, before, after in changes:
            if cluster not in self.clusters:
                others.add(after)
                continue
            if (column, cluster) not in own:
                gone = self._held(self._split(cluster)[0], [column])
                own[column, cluster] = gone - self.kept_in(column, cluster)
            spellings = own[column, cluster]
            if before in spellings:
                if after not in self.kept_in(column, cluster):
                    spellings.add(after)
            elif after not in spellings:
                others.add(after)
        return set(chain.from_iterable(own.values())), others

    @cached_property
    def _names(self) -> set[str]:
        return texts.gathered(texts.names, self._theirs | self._given)

    @cached_property
    def _private_numbers(self) -> set[str]:
        theirs = texts.gathered(numbers, self._theirs | self._given)
        return texts.absent(theirs, numbers, self._kept_values())

    @cached_property
    def _phrases(self) -> set[str]:
        return {
            plain(text.strip()) for text in self._theirs | self._ids if _is_telling(text.strip())
        }

    def _is_kept(self, phrase: str) -> bool:
        if phrase not in self._kept_phrases:
            kept = chain.from_iterable(map(self.kept_in, self._table.columns))
            found = (stands_in(phrase, plain(batch)) for batch in texts.batches(kept))
            self._kept_phrases[phrase] = any(found)
        return self._kept_phrases[phrase]

    def _lacking(self, wanted: set[str]) -> set[str]:
        """Those of these words that no remaining record has."""
        columns = [self._table.columns[name] for name in self._table.value_columns]
        start, step = 0, min(_FIRST_RECORDS, self._step)
        while wanted and len(stays := self._stays.slice(start, step)):
            for column in columns:
                cells = column.slice(start, step).filter(stays)
                wanted = texts.absent(wanted, words, texts.that_may_have(wanted, cells))
            start, step = start + step, min(4 * step, self._step)
        return wanted

    def _kept_values(self) -> Iterator[str]:
        return chain.from_iterable(map(self.kept_in, self._table.value_columns))

    def _words_lost(self, cluster: int) -> set[str]:
        """Those that this cluster no longer has, in any column."""
        if cluster not in self._cluster_words:
            gone, kept = (
                self._held(each, self._table.value_columns) for each in self._split(cluster)
            )
            self._cluster_words[cluster] = texts.absent(texts.gathered(words, gone), words, kept)
        return self._cluster_words[cluster]

    def _split(self, cluster: int) -> tuple[list[int], list[int]]:
        records = self._table.records_of(cluster)
        erased = [record for record in records if record in self._erased]
        return erased, [record for record in records if record not in self._erased]

    def _held(self, records: Sequence[int], columns: Sequence[str]) -> set[str]:
        held: set[str] = set()
        for name, start in product(columns, range(0, len(records), self._step)):
            [cells] = taken([self._table.columns[name]], records[start : start + self._step])
            distinct = cells.unique()
            memory.ask(distinct.nbytes + _SET_BYTES * len(distinct))
            held.update(filter(None, distinct.to_pylist()))
        return held


def _is_telling(text: str) -> bool:
    """Two characters are a whole name in Chinese."""
    return len(text) >= _TELLING_LENGTH or (len(text) > 1 and not text.isascii())
