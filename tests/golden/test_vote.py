from itertools import permutations

import pytest

from goldsmith.golden import consolidate
from goldsmith.golden.vote import majority
from goldsmith.review.ledger import Ledger
from goldsmith.review.table import Chunk
from tests.review.samples import table_of


@pytest.mark.parametrize(
    ("values", "golden"),
    [
        (["Bo", "Bo", "Robert"], "Bo"),
        (["Bo", "Robert"], "Robert"),
        (["Ann", "Amy"], "Amy"),
        ([None, None, "", "", "C"], "C"),
        ([" ", " ", "\u00a0", "\u00a0", "0"], "0"),
        ([None, "", " "], None),
    ],
)
def test_the_vote_is_the_same_in_any_order(values, golden):
    for order in permutations(values):
        assert majority([0] * len(order), order, 1) == [golden]


def test_columns_that_are_not_standardized_get_golden_values_too():
    columns = {"cluster": list("abab"), "id": list("1234"), "zip": ["007", None, "007", "9"]}
    results = consolidate(table_of(Chunk(4, columns), id_column="id", standardized=()), Ledger())
    assert {name: column.values for name, column in results.golden.items()} == {"zip": ["007", "9"]}
