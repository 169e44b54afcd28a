"""Finding the models that hold something which only erased records had."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from functools import cache, partial

from sqlalchemy import Connection, select, update

from goldsmith.explore.collation import plain
from goldsmith.hub import sql
from goldsmith.hub.rows import Hub, encoded, values_in
from goldsmith.hub.tables import models, records
from goldsmith.hub.writing import Write
from goldsmith.kernel.saved import any_known
from goldsmith.model import contents
from goldsmith.model.rulebook import reading
from goldsmith.model.rulebook.exact import quotations

_SHORTEST_VALUE = 4  # characters. Anything shorter is in any model's bytes by chance
_WORD = re.compile(r"[^\W\d_]{3,}|[^\W\d_a-z]{2}|\d{5,}")  # Two characters are a name in Chinese.
_ROWS_AT_ONCE = 500


def withdraw(write: Write, values: Collection[str]) -> None:
    """`values` are the erased ones. The model in use goes once it is out of use."""
    link, hub, outcome = write.link, write.hub, write.outcome
    is_own = (models.c.hub == hub.id) & models.c.data.is_not(None)
    is_held = cache(partial(_is_held, link, hub))
    is_said = cache(partial(_is_said, link, hub))
    words = sorted(_words(" ".join(values)))
    versions = link.execute(select(models.c.version).where(is_own).order_by("version")).scalars()
    for version in versions.all():
        this = is_own & (models.c.version == version)
        data = bytes(link.execute(select(models.c.data).where(this)).scalar_one())
        whole = (v for v in values if len(v) >= _SHORTEST_VALUE and v.encode() in data)
        if all(map(is_held, whole)) and all(map(is_said, filter(_knowing(data), words))):
            continue
        if version == hub.model:
            outcome.incomplete = True
            link.execute(update(models).where(this).values(doomed=True))
        else:
            outcome.withdrawn.append(version)
            link.execute(update(models).where(this).values(data=None))


def _knowing(data: bytes) -> Callable[[str], bool]:
    """Whether a model quotes a word or has counted it, in any case and even as a digest."""
    model = contents.read(data)
    quoted = _words(" ".join(_quotations(model)))
    profiles = [plan.profile for plan in model.plans.values()]
    return lambda word: (
        word in quoted or any_known([word], profiles, model.golden_profile, model.columns)
    )


def _quotations(model: contents.Contents) -> Iterator[str]:
    book = reading.read(model.book)
    yield from (text for rule in book.rules for text in quotations(rule.question))
    yield from (text for line in book.exclusions for text in line.pair)
    yield from (text for each in model.overrides for text in (each.value or "", *each.backing))
    yield from (text for setting in model.spec.types.values() for text in setting.quoted)
    for plan in model.plans.values():
        for pin in plan.pins:
            yield from (text for each in pin.rewrites for text in (each.original, each.value))


def _words(text: str) -> set[str]:
    return set(_WORD.findall(plain(text)))


def _is_held(link: Connection, hub: Hub, value: str) -> bool:
    has_it = records.c.cells.contains(encoded(value)[1:-1], autoescape=True)
    query = select(records.c.entity).where(records.c.hub == hub.id, has_it).limit(1)
    return link.execute(query).first() is not None


def _is_said(link: Connection, hub: Hub, word: str) -> bool:
    """Whether a record that stays has this word."""
    query = select(records.c.cells).where(
        records.c.hub == hub.id, sql.may_have(link, records.c.cells, word)
    )
    with closing(link.execute(query, execution_options={"yield_per": _ROWS_AT_ONCE})) as rows:
        return any(word in _words(" ".join(values_in(cells))) for (cells,) in rows)
