import pytest

from goldsmith.ahead import ahead, behind, prefetched


@pytest.mark.parametrize("threads", [1, 3])
def test_what_is_made_comes_in_order_and_before_a_later_fault(threads):
    def items():
        yield from range(20)
        raise KeyError

    made = []
    with pytest.raises(KeyError):
        for text in ahead(str, items(), threads):
            made.append(text)
    assert made == list(map(str, range(20)))


def test_prefetched_items_come_in_order_and_before_a_later_fault():
    made = []
    with pytest.raises(ZeroDivisionError):
        for share in prefetched(6 // n for n in (1, 2, 3, 0)):
            made.append(share)
    assert made == [6, 3, 2]


@pytest.mark.parametrize("items", [(1, 0), (1, 0, 2, 3)])
def test_a_fault_behind_the_caller_is_raised_and_stops_the_rest(items):
    used = []
    with pytest.raises(ZeroDivisionError), behind(lambda n: used.append(6 // n)) as give:
        for item in items:
            give(item)
    assert used == [6]
