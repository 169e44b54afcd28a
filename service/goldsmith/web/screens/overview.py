"""Overview: how far the review has come, and what each column holds, the dirtiest first."""

from starlette.responses import Response

from goldsmith.web.paging import Pager
from goldsmith.web.routing import view
from goldsmith.web.visit import Visit
from goldsmith_client import ColumnProfile

_COLUMNS_A_PAGE = 12


def _overview(visit: Visit) -> Response:
    every = sorted(visit.session.column_profiles().values(), key=_dirt, reverse=True)
    pager = Pager.of(visit, _COLUMNS_A_PAGE).with_total(len(every))
    profiles = every[pager.offset : pager.end]
    return visit.page(
        "overview.html",
        profiles=profiles,
        pager=pager,
        progress=visit.session.progress(),
        problems=visit.session.search(only="problems", limit=1).total,
    )


def _dirt(profile: ColumnProfile) -> tuple[int, int]:
    return profile.real_disagreeing, profile.placeholder_cells + profile.misfit_cells


ROUTES = [view("/sessions/{session}", _overview, waiting="Counting the values")]
