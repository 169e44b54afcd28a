"""Typed values as the text that a model's session saw, and back.

A session of a Parquet file saw Arrow's spelling, `true` and `1`. Any other saw the client's, `True`
and `1.0`. Rules, exceptions and profiles are all in that text, whoever applies the model. A client
sends only text, so text in the client's spelling stands for the value.
"""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types as kinds

from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.records.arrays import text
from goldsmith.records.arrow_text import UNFIT, arrow_field, in_utc, to_texts
from goldsmith.records.column_types import TYPES_LABEL, read_types

_TEXTS = (pa.string(), pa.large_string(), pa.string_view())
_SCALED = (kinds.is_timestamp, kinds.is_decimal)  # The type says how many digits are written.


def parquet_types(labels: Mapping[str, str]) -> dict[str, Any]:
    """The columns that came to a session from Parquet with a type other than text."""
    try:
        described = read_types(labels.get(TYPES_LABEL))
        return {
            name: arrow_field(own).type
            for name, own in described.items()
            if own.arrow and own.kind != "text"
        }
    except (*UNFIT, AttributeError, OSError):  # Anyone may write a label.
        return {}


def is_spelled_two_ways(type_: Any) -> bool:
    return any(test(type_) for test in (kinds.is_boolean, kinds.is_floating, *_SCALED))


def spelled(values: Any, parquet_type: Any = None) -> Cells:
    """A list, or an Arrow array of any type, chunked or not."""
    if isinstance(values, list):
        if set(map(type, values)) <= {str, type(None)}:
            return from_the_client(cells_of(values), parquet_type)
        if parquet_type is not None:
            with suppress(*UNFIT):  # Mixed types are no Parquet column.
                return spelled(pa.array(values, from_pandas=True), parquet_type)
        return _as_the_client(values)
    if kinds.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if values.type in _TEXTS:
        return from_the_client(_in_one_piece(values.cast(pa.string())), parquet_type)
    if kinds.is_integer(values.type) or kinds.is_date32(values.type):
        return _in_one_piece(values.cast(pa.string()))
    values = in_utc(_in_one_piece(values))
    if parquet_type is None:
        return _from_typed(values)
    if any(alike(values.type) and alike(parquet_type) for alike in _SCALED):
        with suppress(pa.ArrowInvalid):  # Spark gives a zone to times that were stored with none.
            values = values.cast(parquet_type)
    return to_texts(values)


def from_the_client(texts: Cells, parquet_type: Any) -> Cells:
    """Texts that are the client's spelling of a value of this type, in Arrow's. Others stay."""
    if parquet_type is None or not is_spelled_two_ways(parquet_type):
        return texts
    if kinds.is_timestamp(parquet_type):
        shape = r"[0-9-]+ [0-9:.]+" + r"\+00:00" * bool(parquet_type.tz)
    else:
        shape = r"True|False|[0-9.eE+-]+|-?inf|(?i:nan)"
    likely = pc.match_substring_regex(texts, f"^({shape})$")
    return pc.replace_with_mask(texts, likely, _respelled(texts.filter(likely), parquet_type))


def _respelled(texts: Cells, parquet_type: Any) -> Cells:
    """Slow for each text that is no value of the type."""
    try:
        values = texts.cast(parquet_type)
        return pc.if_else(pc.equal(spelled(values), texts), spelled(values, parquet_type), texts)
    except UNFIT:
        if len(texts) <= 1:
            return texts
    coded = texts.dictionary_encode()
    half = len(coded.dictionary) // 2  # to close in on the few that are unfit
    halves = coded.dictionary[:half], coded.dictionary[half:]
    return pa.concat_arrays([_respelled(h, parquet_type) for h in halves]).take(coded.indices)


def as_given(texts: Any, seen: Cells, given: Any) -> Any:
    """Nearly every text is one that some record had, so none is parsed: its value is taken.

    `seen` is how the values in `given` were spelled. Raises ArrowException if a new text is unfit.
    """
    texts = _in_one_piece(texts)
    if kinds.is_list(texts.type):
        values = as_given(texts.values, seen, given)
        return pa.ListArray.from_arrays(texts.offsets, values, mask=texts.is_null())
    places = pc.index_in(texts, seen, skip_nulls=True)
    values = _in_one_piece(given.take(places))
    if not (new := pc.and_(places.is_null(), texts.is_valid())).true_count:
        return values
    return pc.replace_with_mask(values, new, texts.filter(new).cast(given.type))


def _from_typed(values: Any) -> Cells:
    """As the client would spell them, with as few Python objects as may be."""
    type_ = values.type
    if kinds.is_timestamp(type_):
        with suppress(pa.ArrowInvalid):
            times = values.cast(pa.timestamp("us")).cast(pa.string())
            zone = text("+00:00" if type_.tz else "")
            short = pc.replace_substring(times, ".000000", "")
            return pc.binary_join_element_wise(short, zone, text(""))
    with suppress(pa.ArrowNotImplementedError):
        coded = values.dictionary_encode()
        return _as_the_client(coded.dictionary.to_pylist()).take(coded.indices)
    return _as_the_client(values.to_pylist())


def _as_the_client(values: Sequence[Any]) -> Cells:
    return cells_of(list(map(_text_of, values)))


def _text_of(value: Any) -> str | None:
    """The client stands alone, and so has its own twin of this. A test holds the two together."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bytes | bytearray):
        return value.decode()
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    if type(value).__name__ in ("NAType", "NaTType"):  # of pandas
        return None
    if isinstance(value, datetime) and value.utcoffset():
        return str(value.astimezone(UTC))
    if getattr(value, "ndim", 0) and hasattr(value, "tolist"):
        return _text_of(value.tolist())
    return None if value != value else str(value)  # NaN alone differs from itself.


def _in_one_piece(values: Any) -> Any:
    if not isinstance(values, pa.ChunkedArray):
        return values
    if values.num_chunks == 1:
        return values.chunk(0)
    return pa.concat_arrays(values.chunks) if values.num_chunks else pa.nulls(0, values.type)
