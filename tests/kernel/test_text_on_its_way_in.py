from itertools import accumulate

from hypothesis import example, given, settings
from hypothesis import strategies as st

from goldsmith.kernel.memory import end_to_end, offsets_of


@settings(derandomize=True, database=None)
@given(st.lists(st.none() | st.text("aé漢😀 \0", max_size=4)))
@example(["\0"])
@example(["a\0b", None])
@example(["", None, ""])
def test_texts_are_laid_end_to_end_whatever_they_hold(texts):
    encoded = [(text or "").encode() for text in texts]
    sizes, data = end_to_end(texts)
    assert (list(sizes), data) == (list(map(len, encoded)), b"".join(encoded))
    assert list(offsets_of(sizes)) == list(accumulate(sizes, initial=0))
