"""A result as one HTML file to send on. It has no script, and fetches nothing."""

from collections.abc import Callable
from functools import cache
from importlib import resources
from itertools import groupby
from operator import itemgetter

import jinja2
from markupsafe import Markup

from goldsmith.engine.result import Result
from goldsmith.explore.report.facts import About, Decision, Members, gather, prepare
from goldsmith.kernel import changed_spans
from goldsmith.unseen import Spans, changed_places, legible, sign_for, unseen_places
from goldsmith.wording import counted

__all__ = ["About", "Decision", "Members", "prepare", "render"]

_LONGEST_VALUE = 300


def render(result: Result, about: About, *, values: bool, advance: Callable[[int], None]) -> str:
    """With `values=False` it quotes no value, id, source or note."""
    return _template().render(report=gather(result, about, values, advance))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(number="{:,}".format, counted=counted, legible=legible, value=_value)
    environment.globals.update(changed_spans=changed_spans)
    return environment.from_string(
        resources.files(__name__).joinpath("report.html").read_text("utf-8")
    )


def _value(value: str | list[str] | None, spans: Spans = (), twin: str = "") -> Markup:
    """Its changed parts are marked, and what a reader would miss is spelled out."""
    if not value:
        return Markup('<span class="quiet">no value</span>')
    whole = " | ".join(value) if isinstance(value, list) else value
    changed = changed_places(whole, spans)[:_LONGEST_VALUE]
    text = whole[:_LONGEST_VALUE]
    shown = [
        character if not unseen else "·" if character == " " else f"⟨{sign_for(character)}⟩"
        for character, unseen in zip(text, unseen_places(text, changed, twin), strict=True)
    ]
    parts = [
        Markup("<mark>{}</mark>" if marked else "{}").format("".join(piece for _, piece in run))
        for marked, run in groupby(zip(changed, shown, strict=True), key=itemgetter(0))
    ]
    return Markup("<bdi>{}{}</bdi>").format(Markup().join(parts), "" if text == whole else "…")
