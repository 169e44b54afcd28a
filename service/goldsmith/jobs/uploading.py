"""From a file's records to a session."""

import hashlib
import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from goldsmith.formats.errors import Message, Option
from goldsmith.jobs.intake import Input
from goldsmith.jobs.labels import (
    CONTENT_LABEL,
    FILE_LABEL,
    FINGERPRINT_LABEL,
    SAMPLE_LABEL,
    SHAPE_LABEL,
)
from goldsmith.jobs.listener import Listener
from goldsmith.jobs.outputs import tell_relearned
from goldsmith.jobs.setup import respelled
from goldsmith.jobs.survivorship import Rules
from goldsmith.model import contents
from goldsmith.records.sampling import SAMPLE_RECORDS
from goldsmith_client import Assumption, Client, Session, SurvivorshipRule

# What a session takes, with its kernel's columns, for each cell and for each byte of text.
_CELL_COST, _BYTE_COST = 150, 4


@dataclass(frozen=True, kw_only=True)
class Sampling:
    memory: int
    """How many bytes a session may take."""
    records: int | None = None
    """About how many to draw. By default all, if they fit."""
    seed: int = 0

    def size_for(self, given: Input) -> int:
        cost = _CELL_COST * given.count * len(given.columns) + _BYTE_COST * given.size
        fitting = given.count * self.memory // cost
        unasked = given.count if fitting >= given.count else min(SAMPLE_RECORDS, fitting // 2 or 1)
        return self.records or unasked


def new_review_id() -> str:
    return f"review-{secrets.token_hex(5)}"


class Upload:
    """The records, or a seeded sample of whole clusters if a session could not hold them."""

    def __init__(self, given: Input, listener: Listener, sampling: Sampling | None = None) -> None:
        self._given, self._listener, self._reading = given, listener, given.reading
        self.path = str(given.source.path or "").encode(errors="replace").decode()
        self.sampled_from = 0
        """How many records the file has, if only a sample of them is uploaded."""
        if sampling and (size := sampling.size_for(given)) < given.count:
            self._records, self.sampled_from = given.sample(size, sampling.seed), given.count
            self._reading += f", a sample of {size:,} with seed {sampling.seed}"
            listener.warn(
                Message(
                    f"the review is of a sample: whole clusters with {len(self._records):,} of "
                    f"the {given.count:,} records (",
                    *(Option("sample"), " and ", Option("seed"), " choose another)"),
                )
            )
        else:
            self._records = given.table()
        model = given.setup.model
        self.rules = model.book if model else given.setup.book
        self.content_digest = given.source.digest()
        self.fingerprint = self._fingerprint(self.rules)
        self.shape = self._fingerprint(None)  # the same whatever the rule book

    @property
    def review_labels(self) -> dict[str, str]:
        """With these, `goldsmith review` of the same file finds the session again."""
        digests = self.content_digest, self.shape, self.fingerprint
        return dict(zip((CONTENT_LABEL, SHAPE_LABEL, FINGERPRINT_LABEL), digests, strict=True))

    def create_session(
        self,
        client: Client,
        *,
        session_id: str | None = None,
        labels: Mapping[str, str] | None = None,
        rules: str | None = None,
    ) -> Session:
        """`rules` is a book to use in place of the options' book or model."""
        given, start = self._given, dict[str, Any]()
        ours = {FILE_LABEL: self.path} if self.path else {}
        if self.sampled_from:
            ours[SAMPLE_LABEL] = str(self.sampled_from)
        if given.setup.model and not rules:
            start = {
                "model": contents.write(given.setup.model),
                "relearn": bool(given.options.relearn),
            }
        else:
            start = {"rules": respelled(rules, given.columns) if rules else self.rules}
        with self._listener.progress("Loading and applying rules" if self.rules else "Loading"):
            session = client.create_session(
                self._records,
                session_id=session_id,
                labels=given.spec.labels | ours | dict(labels or {}),
                **self._settings() | start,
            )
        tell_relearned(session.relearned, self._listener)
        return session

    def _settings(self) -> dict[str, Any]:
        spec, wishes = self._given.spec, self._given.setup.wishes
        settings: dict[str, Any] = {
            "cluster_column": spec.cluster_column,
            "id_column": spec.id_column,
            "source_column": spec.source_column,
            "columns": spec.standardized,
            "strategy": spec.strategy,
            "survivorship": {columns: _chain(rules) for columns, rules in wishes.chains.items()},
            "default_survivorship": _chain(wishes.default),
            "blank_markers": wishes.blanks,
        }
        if given := {name: each.name for name, each in spec.types.items() if not each.tables}:
            settings["types"] = given
        assumptions = [Assumption(**vars(each)) for each in wishes.assumptions]
        return settings | ({"assumptions": assumptions} if assumptions else {})

    def _fingerprint(self, rules: str | None) -> str:
        """Of what was decided, so an option that only confirms a guess leaves it as it was.

        Stored reviews have it, so a new setting enters only where it is used.
        """
        given, settings = self._given, self._settings()
        settings |= {"survivorship": list(settings["survivorship"].items()), "rules": rules}
        if given.setup.model:
            settings["model"] = repr(given.setup.model.spec.survivorship)
        if given.options.relearn:
            settings["relearn"] = True
        shape = [self.content_digest, self._reading, given.columns, settings]
        return hashlib.sha256(json.dumps(shape, default=vars, sort_keys=True).encode()).hexdigest()


def _chain(rules: Rules) -> list[SurvivorshipRule]:
    return [
        SurvivorshipRule(
            r.kind, sources=r.sources, date_column=r.date_column or "", day_first=r.day_first
        )
        for r in rules
    ]
