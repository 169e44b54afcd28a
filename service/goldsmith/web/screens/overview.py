"""Overview: how far the review has come, and what each column holds."""

from starlette.responses import Response

from goldsmith.web.paging import Pager
from goldsmith.web.routing import view
from goldsmith.web.visit import Visit

_COLUMNS_A_PAGE = 12


def _overview(visit: Visit) -> Response:
    columns = visit.value_columns
    pager = Pager.of(visit, _COLUMNS_A_PAGE).with_total(len(columns))
    profiles = [
        visit.session.column_profiles(column)[column]
        for column in columns[pager.offset : pager.end]
    ]
    progress = visit.session.progress()
    return visit.page("overview.html", profiles=profiles, pager=pager, progress=progress)


ROUTES = [view("/sessions/{session}", _overview, waiting="Counting the values")]
