"""The results of one revision, kept for the calls that follow."""

import asyncio

from goldsmith.review.results import Results

# Someone who looks through clusters asks for the results of one revision again and again.
RESULTS_KEPT_SECONDS = 30.0


class KeptResults:
    """Use it on the event loop only."""

    def __init__(self) -> None:
        self._kept: tuple[Results, asyncio.TimerHandle] | None = None

    def at(self, revision: int) -> Results | None:
        return self._kept[0] if self._kept and self._kept[0].revision == revision else None

    def keep(self, results: Results) -> None:
        self.forget()
        timer = asyncio.get_running_loop().call_later(RESULTS_KEPT_SECONDS, self.forget)
        self._kept = results, timer

    def forget(self) -> None:
        if self._kept:
            self._kept[1].cancel()
            self._kept = None
