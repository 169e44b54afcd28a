"""The words for questions on edits."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from goldsmith.kernel import Members, Parts
from goldsmith.review.wording import ways
from goldsmith.review.wording.asked import asked_spans, count_other_edits, plain, words_of
from goldsmith.review.wording.phrases import (
    Example,
    Sample,
    Wording,
    cited,
    listed,
    only_spaces_differ,
    quoted,
    shown_by,
)
from goldsmith.wording import counted

_MOST_NAMED = 3


class _Kind(NamedTuple):
    action: str
    """For a title. If the edit adds to a value, what it adds. Empty if it has a measure."""
    detail: str
    """What a yes does in general."""
    named: str = ""
    """The same for a question that names its texts, which are `{0}` and `{1}`."""


_SPELL_OUT = "Spell out {0} as {1}"
_REPLACE = "Replace {0} with {1}"

_CHANGES = {
    "case": _Kind("", "Use the same letter case"),
    "punctuation": _Kind(
        "",
        "Use the same spacing and punctuation",
        "Between words, write {0} and {1} alike",
    ),
    "accents": _Kind("", "Write accents and special characters alike"),
    "run-together": _Kind("", "Join or split words as other records do"),
    "separators": _Kind(
        "Change number separators",
        "Use the same separators between numbers",
        "Between digits, write {0} and {1} alike",
    ),
    "zeros": _Kind("", "Pad numbers with leading zeros"),
    "rotate": _Kind("Reorder words", "Move words to where other records have them"),
    "reorder": _Kind("Reorder words", "Put the same words or items in the same order"),
    "layout": _Kind(
        "Reorder numbers",
        "Put numbers, such as a date's, in the same order",
        "Reorder the numbers of values in two formats",
    ),
    "joined-digits": _Kind(
        "Split runs of digits", "Split long runs of digits into groups", "Put {1} between digits"
    ),
    "clip": _Kind("Spell out abbreviations", "Spell out words that were cut short", _SPELL_OUT),
    "initial": _Kind("Spell out initials", "Spell out initials", _SPELL_OUT),
    "contract": _Kind(
        "Spell out abbreviations", "Spell out words that have letters left out", _SPELL_OUT
    ),
    "acronym": _Kind("Spell out acronyms", "Spell out acronyms", "Spell out the acronym {0}"),
    "leading-digits": _Kind("Complete numbers", "", "Put {1} before a number of two digits"),
    "number-suffix": _Kind(
        "Add endings to numbers", "Add a number's missing ending", "Add the ending {1} to a number"
    ),
    "number-word": _Kind("Reformat numbers", "Write a number and its name alike", _REPLACE),
    "misspelling": _Kind(
        "Fix misspellings",
        "Fix words that differ by one letter",
        "Spell {0} and {1} as the other records do",
    ),
    "other-aside": _Kind(
        "Replace text in brackets",
        "Replace a very common text in brackets with another",
        "In brackets, replace {0} with {1}",
    ),
    "swap": _Kind("Replace similar words", "Replace a word with one that looks like it", _REPLACE),
    "placeholder": _Kind(
        "Replace placeholders", "Join a value with one that looks like a placeholder"
    ),
    "decode": _Kind("Fix garbled characters", "Fix text that was read in the wrong encoding"),
    "quantity": _Kind("Reformat amounts or dates", "Write the same number, date or time alike"),
    "ratio": _Kind("Convert units", "", "Use one unit for amounts that differ by a factor of {1}"),
    "typo": _Kind("Fix typos", "Fix typos, toward the spelling that other records have"),
    "stand-in": _Kind(
        "Replace words to match other records",
        "Replace a word with the one that other records have there",
    ),
}
_ADDITIONS = {
    "lone-letter": _Kind("initials", "Add a missing initial"),
    "aside": _Kind("text in brackets", "Add missing text in brackets", "Add {1} in brackets"),
    "tail": _Kind(
        "trailing text",
        "Add the missing part after a colon or dash",
        "Add {1} after a colon or dash",
    ),
    "part": _Kind("text", "", "Add a missing first or last part"),
    "drop": _Kind(
        "last words", "Add missing words that usually end a value", "Add {1} where it is missing"
    ),
    "unit": _Kind("units", "Add the unit or the words that follow a number"),
    "remark": _Kind("trailing text", "Remove a place or other text that follows the name"),
}
_MEASURES = {
    "case": ways.CAPITALS,
    "punctuation": ways.PUNCTUATION,
    "accents": ways.ACCENTS,
    "run-together": ways.WORD_BREAKS,
    "zeros": ways.ZEROS,
}
_LENGTHS = ways.Ways("", "Abbreviate words", "Spell out or abbreviate words", "")
# Their words alone would not show what happens.
_SHOWN_WHOLE = {"rotate", "reorder", "layout", "quantity", "ratio", "unit", "part", "number-word"}

_CONTEXTS = {
    "usual": "for the cases that are frequent in this column",
    "at-start": "at the start of a value",
    "inside": "in the middle of a value",
    "at-end": "at the end of a value",
    "after-number": "after a number",
    "at-comma": 'as in "Last, First" and "First Last"',
    "without-comma": "where no comma is between them",
    "all-capitals": "for words in capitals",
    "first-letter": "for the first letter of a word",
    "slightly": "where just one letter is missing",
    "greatly": "where several letters are missing",
    "whole-words": "where each part is a whole word",
    "with-initials": "where a part is one letter",
    "marks": "for accents",
    "entities": "for HTML entities",
    "misencoded": "where text was read in the wrong encoding",
    "far-rarer": "although the full word is far rarer here",
    "telling": "where that may change the meaning",
    "decimal": "where it may be a decimal point",
    "two-numbers": "making two numbers of one",
    "with-digits": "where it has digits",
    "alone": "where only one word is left without it",
    "last-letter": "where one has a last letter that the other lacks",
    "numeral": "where it may be a Roman numeral",
    "of-unit": "in what may be a unit",
    "inside-name": "inside a name",
    "other-units": "with units that are rare here",
    "in-domain": "in the domains of e-mail addresses",
    "one-slip": "where a word has one",
    "several-slips": "where a word has several",
}


def word(parts: Parts, members: Members) -> Wording:
    name = parts.one("kind")
    sample = Sample(members, lambda example: count_other_edits(name, *example))
    if name == "follow-up":
        values = counted(len(members), "more value") if len(members) else "more values"
        detail = f"Apply your earlier answers to {values}"
        action = f"Repeat approved changes on {values}"
        return Wording.of(
            shown_by(action, sample.values + sample.words), cited(detail, sample.values)
        )

    texts = parts.one("from"), parts.one("to")
    kind = _ADDITIONS.get(name) or _CHANGES[name]
    detail = kind.named.format(*map(quoted, texts)) if any(texts) else kind.detail
    if (context := parts.one("context")) and (name, context) != ("drop", "usual"):
        detail += f", {_CONTEXTS[context]}"
    pieces = [_asked_pieces(name, example) for example in sample.all]
    gains = _gains(
        pieces, sample, plain(sample.spelling_of(texts[1])) if name == "drop" and texts[1] else ""
    )
    if name in _ADDITIONS:
        if any(gain > 0 if name == "remark" else gain < 0 for gain in gains):
            detail += f" (or {'add' if name == 'remark' else 'remove'} it, as shown)"
        examples, titles = sample.values, _adding(name, texts[1], gains, sample, pieces)
    elif name in _MEASURES:
        examples, titles = sample.words, _measured(name, sample, pieces)
    else:
        examples = sample.values if name in _SHOWN_WHOLE else sample.words
        titles = _changing(name, context, any(texts), gains, sample, examples)
    if context == "in-domain":
        domains = (Example(*(side.rpartition("@")[2] for side in each)) for each in sample.words)
        titles = shown_by("Fix typos in mail domains", examples := list(domains))
    description = cited(detail, examples)
    if sample.builds_on_approvals and not all(map(any, pieces)):
        description += ". Some make only approved changes, to match a rewrite in their cluster"
    elif sample.builds_on_approvals:
        description += ". Some also make changes that were approved earlier"
    return Wording.of(titles if pieces else [detail], description)


def _measured(name: str, sample: Sample, pieces: list[Example]) -> Iterator[str]:
    measure = _MEASURES[name]
    if only_spaces_differ(sample.all):
        yield "Remove stray spaces"
    if name == "punctuation" and all(len({"".join(s.split()) for s in e}) == 1 for e in sample.all):
        measure = ways.SPACES
    # A piece leaves out the changes of earlier approvals, but for marks it also lacks the words.
    changes = sample.all if name == "punctuation" else list(filter(all, pieces))
    yield from measure.titles(changes or sample.words, sample.words)


def _changing(
    name: str,
    context: str,
    is_named: bool,
    gains: list[int],
    sample: Sample,
    examples: list[Example],
) -> Iterator[str]:
    kind = _CHANGES[name]
    action = kind.action
    if only_spaces_differ(sample.all):
        yield "Remove stray spaces"
    if context in ("slightly", "last-letter"):
        action = "Fix a missing or extra letter"
    elif kind.named == _SPELL_OUT and _LENGTHS.action(gains):
        action = _LENGTHS.action(gains)
    elif is_named and kind.named in (_SPELL_OUT, _REPLACE):
        yield from (kind.named.format(*map(quoted, each)) for each in sample.words)
    if name in _SHOWN_WHOLE and ways.formats_go_both_ways(sample.all):
        action += " either way"
    *with_examples, bare = shown_by(action, examples + sample.words)
    yield from with_examples
    yield kind.detail if action == kind.action and kind.detail else bare
    yield bare


def _adding(
    name: str, text: str, gains: list[int], sample: Sample, pieces: list[Example]
) -> Iterator[str]:
    is_named = name == "drop" and bool(text)
    noun = quoted(sample.spelling_of(text)) if is_named else _ADDITIONS[name].action
    adds, removes = (sum(gain * way > 0 for gain in gains) for way in (1, -1))
    added = [] if is_named else _added(pieces)
    such = [listed(added[:count]) for count in range(min(len(added), _MOST_NAMED), 0, -1)]
    if adds and removes:
        first, second = ("Add", "remove") if adds >= removes else ("Remove", "add")
        them = "them" if noun.partition(" in ")[0].endswith("s") else "it"
        for subject in (f"{noun} like {each}" for each in such):
            yield f"{first} {subject}, or {second} {them} where records favour that"
            yield f"{first} {subject}, or in some clusters {second} {them}"
        yield f"{first} {noun}, or {second} {them} where records favour that"
        yield f"Add or remove {noun}"
        return
    action = f"Remove {noun}" if removes else f"Add {noun}" if is_named else f"Add missing {noun}"

    def agrees(example: Example) -> bool:
        return (len(example.after) < len(example.before)) == bool(removes)

    if is_named or name not in ("drop", "remark"):
        examples = sample.values if is_named else sample.values + sample.words
        yield from (f"{action}, as in {example}" for example in filter(agrees, examples))
    if is_named:
        yield f"{action} where other records {'lack' if removes else 'have'} it"
    yield from (f"{action}, such as {each}" for each in such)
    yield action


def _gains(pieces: list[Example], sample: Sample, word: str) -> list[int]:
    """How much longer the edit makes each member. If it adds a `word`, that is counted."""
    if not word:
        return [len(after) - len(before) for before, after in pieces]
    counts = (
        [[each.plain for each in words_of(side)].count(word) for side in example]
        for example in sample.all
    )
    return [after - before for before, after in counts]


def _asked_pieces(name: str, example: Example) -> Example:
    sides = zip(example, asked_spans(name, *example), strict=True)
    return Example(*(value[spans[0][0] : spans[-1][1]] if spans else "" for value, spans in sides))


def _added(pieces: list[Example]) -> list[str]:
    """The texts that one side lacks, quoted, the commonest first and each in one spelling."""
    texts = [max(piece, key=len).strip(" ,;") for piece in pieces]
    spelt = {plain(text): text for text in reversed(texts)}
    counts = Counter(plain(text) for text in texts if text and text.isprintable())
    return [quoted(spelt[text]) for text, _ in counts.most_common()]
