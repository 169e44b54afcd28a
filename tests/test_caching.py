import threading
from concurrent.futures import ThreadPoolExecutor

from goldsmith.caching import cached_property


def test_one_instance_does_not_wait_for_another():
    both_inside = threading.Barrier(2, timeout=20)

    class Slow:
        @cached_property
        def value(self):
            return [both_inside.wait()]

    instances = Slow(), Slow()
    with ThreadPoolExecutor(2) as threads:
        values = list(threads.map(lambda each: each.value, instances))
    assert sorted(values) == [[0], [1]]
    assert instances[0].value is values[0]
