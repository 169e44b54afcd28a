"""Street addresses in English. No value is impossible, and no word is dropped or moved.

`12 W. Larch St` is `12 West Larch Street`, and `5th Ave` is `Fifth Avenue`. A word changes only
where its position shows what it is, so `St Marks`, `Avenue S` and the `S` of `64 S St` stay.
"""

from typing import Self

from goldsmith.kernel import street
from goldsmith.kernel.engine import cells_of
from goldsmith.types.base import IDENTITY, KEY, UNKNOWN, Cells, Reading, Type, valid
from goldsmith.types.sample import LIKELY, Sample

_HEADERS = r"\w*address\w{,5}|addr|street|location"


class Street(Type):
    name = "street"
    about = "Street addresses in English"
    noun = "street addresses"
    takes_argument = False
    forms = ("long", "short", "upper")
    is_all_in_bulk = True
    example = "12 W Larch St"

    def read(self, text: str) -> Reading:
        key = _answer(text, KEY)
        return valid(key, _answer(text, IDENTITY)) if key else UNKNOWN

    def write(self, text: str, form: str) -> str | None:
        return _answer(text, form)

    def in_bulk(self, values: Cells, wanted: str) -> Cells | None:
        return street.ask(values, wanted)

    @classmethod
    def guess(cls, sample: Sample) -> Self | None:
        def is_address(text: str) -> bool:
            roles = _answer(text, "roles") or ""
            return "T" in roles and (headed or "9" in roles)

        headed = sample.is_headed(_HEADERS)
        if not sample.looks(r"\w \w" if headed else r"\d \w+\.? \w"):
            return None
        return cls() if sample.share(is_address) >= (0.5 if headed else LIKELY) else None


def _answer(text: str, question: str) -> str | None:
    answer: str | None = street.ask(cells_of([text]), question)[0].as_py()
    return answer
