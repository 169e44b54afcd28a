"""Work that leaves Python's lock, as Arrow's and the kernel's does, spread over a few threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from itertools import islice
from typing import TypeVar

_Item = TypeVar("_Item")
_Made = TypeVar("_Made")

_MOST_THREADS = 4  # Each holds an item's worth of memory.


def ahead(make: Callable[[_Item], _Made], items: Iterable[_Item], threads: int) -> Iterator[_Made]:
    """As `map`, with the next few being made while the caller uses one."""
    if threads < 2:
        yield from map(make, items)
        return
    coming: deque[Future[_Made]] = deque()
    with ThreadPoolExecutor(threads := min(threads, _MOST_THREADS)) as pool:
        for future in _submitted(pool, make, items):
            coming.append(future)
            if len(coming) > threads:
                yield coming.popleft().result()
        while coming:
            yield coming.popleft().result()


def side_by_side(
    make: Callable[[_Item], _Made], items: Iterable[_Item], threads: int
) -> list[_Made]:
    """As `map`, in the caller's context. After a failure, no further item is begun."""
    if threads < 2:
        return list(map(make, items))
    context = copy_context()
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda item: context.copy().run(make, item), items))


def prefetched(items: Iterator[_Item]) -> Iterator[_Item]:
    """The same items. Another thread fetches the next while the caller uses one."""
    with ThreadPoolExecutor(1) as pool:
        found = list(islice(items, 1))
        while found:
            coming = pool.submit(list, islice(items, 1))
            yield found.pop()
            found = coming.result()


@contextmanager
def behind(use: Callable[[_Item], object]) -> Iterator[Callable[[_Item], None]]:
    """Another thread uses each item while the caller makes the next. A failure comes one late."""
    with ThreadPoolExecutor(1) as pool:
        last: list[Future[object]] = []

        def give(item: _Item) -> None:
            while last:
                last.pop().result()
            last.append(pool.submit(use, item))

        yield give
        while last:
            last.pop().result()


def _submitted(
    pool: ThreadPoolExecutor, make: Callable[[_Item], _Made], items: Iterable[_Item]
) -> Iterator[Future[_Made]]:
    """If the items fail, that waits its turn too."""
    try:
        for item in items:
            yield pool.submit(make, item)
    except Exception as error:
        failed: Future[_Made] = Future()
        failed.set_exception(error)
        yield failed
