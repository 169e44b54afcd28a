"""What the state keeps of a record, to tell whether its id still stands for it.

A fingerprint has two bytes for each value that is not empty, in the order of the columns' names.
Each is from a digest of the value and its column's name, so columns may come and go.
"""

import zlib
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import Cells, digests
from goldsmith.records.arrays import integer, text, viewed

TOKEN_BYTES = 2


def fingerprints(values: Mapping[str, Cells], count: int) -> Any:
    """One for each of `count` records, from its columns as they were given, less the ids."""
    nothing = text("").cast(pa.binary())
    tokens = [pa.repeat(nothing, count)]
    for name, cells in sorted(values.items()):
        digested = viewed(digests([cells])).view(pa.int64())
        mixed = pc.bit_wise_xor(digested, integer(zlib.crc32(name.encode())))
        token = mixed.cast(pa.int16(), safe=False).view(pa.binary(TOKEN_BYTES)).cast(pa.binary())
        filled = pc.binary_length(cells).cast(pa.bool_())
        tokens.append(pc.fill_null(pc.if_else(filled, token, nothing), nothing))
    return pc.binary_join_element_wise(*tokens, nothing)


def keeps_half(old: bytes, new: bytes) -> bool:
    """Of the side with fewer values, since filling or emptying a cell contradicts nothing."""
    before, after = _tokens(old), _tokens(new)
    return 2 * len(before & after) >= min(len(before), len(after))


def _tokens(fingerprint: bytes) -> set[bytes]:
    return {fingerprint[at : at + TOKEN_BYTES] for at in range(0, len(fingerprint), TOKEN_BYTES)}
