"""Work on the next blocks while the present one is used."""

from __future__ import annotations

import collections
from collections.abc import Callable, Iterator
from typing import TypeVar

_In = TypeVar("_In")
_Out = TypeVar("_Out")
_MOST_THREADS = 16  # more would only wait for the one that uses the results


def map_ahead(work: Callable[[_In], _Out], items: Iterator[_In], workers: int) -> Iterator[_Out]:
    """Give what `map` would, errors too in their turn, with a few items in hand for each thread."""
    if workers == 1:
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    threads = min(workers, _MOST_THREADS)
    pending: collections.deque[Future[_Out]] = collections.deque()
    with ThreadPoolExecutor(threads) as pool:
        while True:
            try:
                pending.append(pool.submit(work, next(items)))
            except StopIteration:
                break
            except Exception as error:
                pending.append(Future())
                pending[-1].set_exception(error)
                break
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
