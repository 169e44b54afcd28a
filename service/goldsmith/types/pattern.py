"""A team's own contract: each whole value matches a regular expression, as in `pattern:[A-Z]\\d+`.

The syntax is RE2's, whose time is in proportion to the text whatever the expression.
"""

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import cells_of
from goldsmith.records.arrow_text import joined
from goldsmith.types import bulk
from goldsmith.types.base import IDENTITY, Cells, Learned, Reading, Type, impossible, valid

# A learned edit may turn one matching value into another, but not into one that does not match.
_MATCHES = "matches"


class Pattern(Type):
    name = "pattern"
    about = "Your own rule: each value matches an expression, as in pattern:[A-Z]{2}\\d{6}"
    noun = "values of a pattern"
    is_contract = True

    def __init__(self, argument: str = "", learned: Learned | None = None) -> None:
        if not argument:
            raise ValueError("it takes a regular expression, as in pattern:[A-Z]{2}\\d{6}")
        super().__init__(argument, learned)
        try:
            # By itself first, since `a)|(b` is sound only inside brackets.
            pc.match_substring_regex(cells_of([""]), argument)
            self.read("")
        except pa.ArrowInvalid as error:
            raise ValueError(
                str(error).replace("Invalid regular expression", "its expression is faulty")
            ) from None

    def read(self, text: str) -> Reading:
        if bulk.matching(cells_of([text]), self.argument).true_count:
            return valid(text, _MATCHES)
        return impossible(f"does not match {self.argument}")

    def in_bulk(self, values: Cells, wanted: str) -> Cells | None:
        keys = bulk.where(bulk.matching(values, self.argument), values)
        return joined(bulk.cut(keys, 0, 0), _MATCHES) if wanted == IDENTITY else keys
