"""Records in any order come out as whole clusters, in slices of a bounded size."""

import random

import pyarrow as pa
import pytest

from goldsmith.jobs import grouping
from goldsmith.records import piles


@pytest.mark.parametrize("clusters", [12, 2000])
@pytest.mark.parametrize("at_once", [500, 5000])
@pytest.mark.parametrize("shuffled", [False, True])
def test_slices_have_whole_clusters_in_the_order_of_their_first_records(
    monkeypatch, clusters, shuffled, at_once
):
    monkeypatch.setattr(piles, "AT_ONCE", at_once)
    draw = random.Random(clusters)
    ids = [str(draw.randrange(clusters)) for _ in range(4000)] + [None] * 50
    ids = draw.sample(ids, len(ids)) if shuffled else sorted(ids, key=str)
    table = pa.table({"id": ids, "value": [f"{n:050}" for n in range(len(ids))]})
    batches, order = table.to_batches(97), grouping.Order()
    for batch in batches:
        order.add(batch["id"], batch.nbytes)

    parts = list(grouping.slices(batches, "id", order, table.nbytes // 6))

    assert order.is_grouped() != shuffled
    assert all(part.records == table.take(part.positions) for part in parts)
    assert max(len(part.records) for part in parts) < len(ids) / 3
    members, wanted = [], {}
    for part in parts:
        found = {}
        for position in part.positions.to_pylist():
            found.setdefault(ids[position] or position, []).append(position)
        members += found.values()
    for position, key in enumerate(ids):
        wanted.setdefault(key or position, []).append(position)
    assert members == list(wanted.values())
