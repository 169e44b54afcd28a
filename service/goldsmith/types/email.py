"""E-mail addresses. Case does not count, and a dot in a mailbox's name does.

`Bo@Example.org` is `bo@example.org`, but `ann.lee@` is not `annlee@`. No name server is asked.
"""

import re
from collections import Counter
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Self

import pyarrow.compute as pc

from goldsmith.records.arrays import integer
from goldsmith.types import bulk
from goldsmith.types.base import (
    IDENTITY,
    UNKNOWN,
    Cells,
    Learned,
    Reading,
    Type,
    impossible,
    valid,
)
from goldsmith.types.sample import LIKELY, Sample

# Addresses that the library surely accepts, which is nearly all.
_ATOM, _LABEL = r"[a-z0-9_%+'-]+", r"[a-z0-9]+(?:-[a-z0-9]+)*"
_PLAIN = rf"{_ATOM}(?:\.{_ATOM})*@(?:{_LABEL}\.)+[a-z]{{2,}}"
_LONGEST_PLAIN = 64
_is_plain = re.compile(_PLAIN).fullmatch
_holds_address = re.compile(rf"(?:^|[\s<:,;/(\"]){_PLAIN}(?:$|[\s>,;/)\"])").search

# What people type into a form that insists: `none@none.com`, `no@email.com`.
_NOTHING = "(?:no|none|na|null|unknown|noemail|nomail|test|x+)"
_DUMMY = rf"{_NOTHING}@(?:{_NOTHING}|email)\.[a-z]+"
_is_dummy = re.compile(_DUMMY).fullmatch

# A domain is usual if this many clusters have it, and this share of them.
_FEWEST_CLUSTERS, _LEAST_SHARE = 3, 0.05
_DOMAINS_KEPT = 4096


class Email(Type):
    name = "email"
    about = "E-mail addresses"
    noun = "e-mail addresses"
    takes_argument = False
    libraries = ("email-validator",)
    forms = ("lower",)
    example = "Ann.Lee@Example.org"

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        super().__init__(argument, learned)
        self._usual = self.learned.get("domains", "").split()

    def read(self, text: str) -> Reading:
        address = text.lower()
        if not _is_address(address):
            # `Bo <bo@example.org>`, or a list.
            return UNKNOWN if _holds_address(address) else impossible("not an e-mail address")
        if _is_dummy(address):
            return impossible("a dummy e-mail address")
        mailbox, _, domain = address.rpartition("@")
        return valid(address, f"{mailbox}@{self._meant(domain)}")

    def write(self, text: str, form: str) -> str | None:
        return self.read(text).key

    def in_bulk(self, values: Cells, wanted: str) -> Cells | None:
        lower = pc.ascii_lower(values)
        plain = pc.and_(
            bulk.matching(lower, _PLAIN),
            pc.less_equal(pc.binary_length(lower), integer(_LONGEST_PLAIN)),
        )
        plain = pc.and_not(plain, bulk.matching(lower, _DUMMY))
        if wanted == IDENTITY and self._usual:
            domains = "|".join(map(re.escape, self._usual))
            plain = pc.and_(plain, bulk.matching(lower, f".*@(?:{domains})"))
        return bulk.where(plain, lower)

    def _meant(self, domain: str) -> str:
        """`gmail.com` for `gmial.com`, in a column that is full of the first."""
        if domain in self._usual:
            return domain
        return next((usual for usual in self._usual if _is_typo(domain, usual)), domain)

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        return cls() if sample.looks("@") and sample.share_valid(cls()) >= LIKELY else None

    def learn(self, sample: Sample) -> Learned:
        """The usual domains. One that is like a commoner one must mostly stand alone."""
        own = [
            {t.lower().rpartition("@")[2] for t in c if _is_plain(t.lower())}
            for c in sample.clusters
        ]
        counts = Counter(domain for domains in own for domain in domains)
        alone = Counter(min(domains) for domains in own if len(domains) == 1)
        usual: list[str] = []
        for domain, count in sorted(counts.items(), key=lambda each: (-each[1], each[0])):
            if count < _FEWEST_CLUSTERS:
                break
            if any(_is_typo(domain, other) for other in usual):
                usual += [domain] * (2 * alone[domain] > count)
            elif count >= _LEAST_SHARE * len(own):
                usual.append(domain)
        return {"domains": " ".join(usual)}


def _is_address(address: str) -> bool:
    if len(address) <= _LONGEST_PLAIN and _is_plain(address):
        return True
    if "." not in address.partition("@")[2]:
        return False
    import email_validator

    # A reserved name such as `.test` receives no mail, but it is well formed.
    start, _, last = address.rpartition(".")
    if last in email_validator.SPECIAL_USE_DOMAIN_NAMES:
        address = f"{start}.com"
    try:
        email_validator.validate_email(address, check_deliverability=False, allow_quoted_local=True)
    except email_validator.EmailNotValidError:
        return False
    return True


@lru_cache(_DOMAINS_KEPT)
def _is_typo(domain: str, usual: str) -> bool:
    """One letter is added, dropped, changed or moved. But `.de` and `.dk` are both meant."""
    if abs(len(domain) - len(usual)) > 1 or domain == usual:
        return False
    (name, _, ending), (usual_name, _, usual_ending) = domain.rpartition("."), usual.rpartition(".")
    if name == usual_name and len(ending) == len(usual_ending) == 2:
        return False
    shared = sum(block.size for block in SequenceMatcher(None, domain, usual).get_matching_blocks())
    return max(len(domain), len(usual)) - shared == 1
