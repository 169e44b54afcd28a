"""Which characters of a value a reader would miss, or take for others."""

import unicodedata
from collections.abc import Sequence

from goldsmith.wording import printable

Spans = Sequence[tuple[int, int]]

# Each has letters that cannot be told from Latin ones.
_LOOK_ALIKE_SCRIPTS = ("CYRILLIC", "GREEK")
_BLANK_NAMES = ("FILLER", "PATTERN BLANK", "GRAPHEME JOINER")


def changed_places(value: str, spans: Spans) -> list[bool]:
    changed = [False] * len(value)
    for start, end in spans:
        changed[start:end] = [True] * (end - start)
    return changed


def unseen_places(value: str, changed: Sequence[bool], twin: str = "") -> list[bool]:
    """`twin` is the value that it is compared with."""
    only_spacing = "".join(value.split()) == "".join(twin.split())
    only_composition = value != twin and unicodedata.normalize(
        "NFC", value
    ) == unicodedata.normalize("NFC", twin)

    def is_unseen(place: int) -> bool:
        character = value[place]
        if "!" <= character <= "~":
            return False
        neighbours = value[max(place - 1, 0) : place] + value[place + 1 : place + 2]
        if character == " ":
            return (changed[place] and only_spacing) or len(neighbours) < 2 or " " in neighbours
        name = unicodedata.name(character, "")
        if printable(character) != character or character.isspace() or name.endswith(_BLANK_NAMES):
            return True
        if unicodedata.category(character).startswith("M"):
            parted_from_its_letter = place == 0 or changed[place] != changed[place - 1]
            return only_composition or parted_from_its_letter or "VARIATION SELECTOR" in name
        among_latin = any(other.isascii() and other.isalpha() for other in neighbours)
        return changed[place] and among_latin and name.startswith(_LOOK_ALIKE_SCRIPTS)

    return list(map(is_unseen, range(len(value))))
