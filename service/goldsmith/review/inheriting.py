"""What a session takes over from the model that it starts from."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from goldsmith import kernel
from goldsmith.engine.engine import Engine
from goldsmith.engine.golden import Clusters, Profile
from goldsmith.model.contents import Contents, Step
from goldsmith.model.rulebook.book import Action, Rule, RuleBook
from goldsmith.records.table import Table
from goldsmith.review.opening import opened


def book_of_steps(model: Contents, book: RuleBook) -> RuleBook:
    """The model's own book, with a rule for each step: a book leaves out those that it repeats."""
    known = book.rules_by_column()
    reviewed = model.spec.standardized or ()
    rules = [rule for rule in book.rules if rule.column not in reviewed]
    for name in reviewed:
        steps = model.plans[name].steps if name in model.plans else ()
        rules += _rules(name, steps, known.get(name, []))
    return replace(book, rules=tuple(rules))


def relearned(model: Contents, table: Table, threads: int) -> tuple[Contents, int]:
    """With its profiles fitted to these records, and how many golden values that changes."""
    spec, records = table.spec, Clusters(table.grouping, table.columns)
    plans = {}
    for name, plan in model.plans.items():
        with closing(opened(table, name, threads)) as column:
            plans[name] = replace(plan, profile=column.profile())
    profile = Profile.fit(spec, table.value_columns, records, threads=threads)
    new = replace(model, spec=spec, plans=plans, golden_profile=profile.to_bytes())
    before = Engine(model).apply_to(Table(model.spec, table.columns), threads=threads)
    after = Engine(new).apply_to(table, threads=threads)
    new = replace(new, unseen_in_a_million=round(after.unknown.unseen_share * 1e6))
    return new, sum(map(len, before.golden_changes(after).values()))


def _rules(column: str, steps: tuple[Step, ...], known: list[Rule]) -> Iterator[Rule]:
    """Each step has the comment and signature of its line. A model omits its last rejections."""
    waiting = [rule for rule in known if kernel.sort_of(rule.question)]
    private = {rule.question for rule in known if rule.quotes_value}
    for step in steps:
        if waiting and waiting[0].question == step.question:
            yield replace(waiting.pop(0), action=step.action)
        else:
            quotes = step.question in private
            yield Rule(
                column=column, action=step.action, question=step.question, quotes_value=quotes
            )
    yield from (replace(rule, action=Action.REJECT) for rule in waiting)
