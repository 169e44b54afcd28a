"""What each action of `goldsmith hub` does and prints."""

import json
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from typing import Any

from goldsmith.cli import CommandError
from goldsmith.cli import arguments as shared
from goldsmith.cli.console import StandardError, say
from goldsmith.cli.printing import as_json, print_json, print_table
from goldsmith.formats.table import Notes
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.staging import STANDARD_OUTPUT, Staging, is_stream
from goldsmith.wording import counted, printable
from goldsmith_client import Change, Client, Entity, HubRun

_EXAMPLES = 10


def _list(client: Client, arguments: Namespace) -> None:
    hubs = list(client.hubs())
    if arguments.json:
        print_json(list(map(asdict, hubs)))
    elif not hubs:
        say("There are no hubs.")
    else:
        rows = [(h.name, h.created, h.record_count, h.entity_count, h.model_version) for h in hubs]
        print_table(("NAME", "CREATED", "RECORDS", "GOLDEN RECORDS", "MODEL"), rows)


def _show(client: Client, arguments: Namespace) -> None:
    hub = client.hub(arguments.name).status()
    if arguments.json:
        return print_json(asdict(hub))
    facts = {
        "Created": hub.created,
        "Records": hub.record_count,
        "Golden records": hub.entity_count,
        "Latest cursor": str(hub.cursor),
        "Cluster column": hub.cluster_column,
        "Id column": hub.id_column,
        "Source column": hub.source_column,
        "Columns": ", ".join(hub.columns),
        "SQL views": ", ".join(f"{hub.views}_{end}" for end in ("golden", "crosswalk", "history")),
    }
    print_table(("Hub", hub.name), list(facts.items()))
    print()
    rows = [
        (m.version, m.created, m.by, "yes" * (m.version == hub.model_version)) for m in hub.models
    ]
    print_table(("MODEL", "SINCE", "BY", "IN USE"), rows)


def _sync(client: Client, arguments: Namespace) -> None:
    from goldsmith.jobs.hubs import SyncOptions, sync  # slow to import

    options = shared.input_options(arguments)
    if arguments.state and not arguments.state.is_file():
        raise CommandError(f"there is no state file {arguments.state}")
    listener = StandardError(quiet=arguments.quiet)
    _tell(sync(client, options, shared.options(SyncOptions, arguments), listener), arguments)


def _get(client: Client, arguments: Namespace) -> None:
    hub, when = client.hub(arguments.name), arguments.as_of
    entity = hub.get(arguments.master_id, as_of=when, lineage=when is None)
    if entity.master_id != arguments.master_id:
        say(f"{arguments.master_id} was merged into {entity.master_id}.")
    _print_entity(entity, arguments)


def _find(client: Client, arguments: Namespace) -> None:
    hub, when = client.hub(arguments.name), arguments.as_of
    entity = hub.find(arguments.record_id, arguments.source, as_of=when, lineage=when is None)
    _print_entity(entity, arguments)


def _search(client: Client, arguments: Namespace) -> None:
    matches = client.hub(arguments.name).entities(
        " ".join(arguments.words), page_size=arguments.limit
    )
    found = list(islice(matches, arguments.limit))
    if arguments.json:
        print_json(list(map(asdict, found)))
    elif not found:
        say("No entity has all of these words.")
    else:
        rows = [(each.master_id, *map(_shown, each.golden.values())) for each in found]
        print_table(("MASTER ID", *found[0].golden), rows)


def _export(client: Client, arguments: Namespace) -> None:
    from goldsmith.jobs.hubs import ExportOptions, export  # slow to import

    wanted, listener = (
        shared.options(ExportOptions, arguments),
        StandardError(quiet=arguments.quiet),
    )
    if not (wanted.tables or wanted.save_model):
        wanted = replace(wanted, out=STANDARD_OUTPUT)
    options = OutputOptions(
        out_format=arguments.out_format or ("jsonl" if arguments.json else None),
        exact=arguments.exact,
    )
    files = {name: getattr(wanted, name) for name in ("out", "crosswalk", "problems", "save_model")}
    shared.check_outputs(replace(options, standardized=wanted.records, **files), [])
    count = export(client.hub(arguments.name), wanted, options, listener)
    if wanted.tables:
        listener.tell(f"Exported {counted(count, 'golden record')}.")


def _changes(client: Client, arguments: Namespace) -> None:
    changes = client.hub(arguments.name).changes(arguments.after, follow=arguments.follow)
    _print_changes(changes, arguments, flush=arguments.follow)


def _history(client: Client, arguments: Namespace) -> None:
    _print_changes(client.hub(arguments.name).history(arguments.master_id), arguments)


def _compare(client: Client, arguments: Namespace) -> None:
    out, options = arguments.out, shared.options(OutputOptions, arguments)
    shared.check_outputs(options, [Path(arguments.choice)])
    hub, choice = client.hub(arguments.name), _choice(arguments)
    if out is None:
        found = hub.compare(choice, limit=_EXAMPLES)
    else:
        from goldsmith.jobs.rows import writing_rows  # slow to import

        columns, notes = ["master_id", "column", "old", "new"], Notes()
        with (
            Staging() as staging,
            writing_rows(
                out, staging, options, notes, "differences", columns, ids=columns[:1]
            ) as add,
        ):
            found = hub.compare(
                choice, limit=_EXAMPLES, on_change=lambda c: list(map(add, _values(c)))
            )
        for warning in notes.warnings():
            say(f"warning: {warning}")
        if is_stream(out):
            return
    if arguments.json:
        return print_json({"golden_records": found.total, "by_column": found.by_column})
    print(f"{counted(found.total, 'golden record')} would change.")
    if found.total:
        print()
        print_table(("COLUMN", "VALUES"), list(found.by_column.items()))
        print()
        rows = [row for change in found for row in _values(change)]
        examples = [(*row[:2], *map(_shown, row[2:])) for row in rows[:_EXAMPLES]]
        print_table(("FOR EXAMPLE", "COLUMN", "OLD", "NEW"), examples)


def _values(change: Change) -> list[tuple[Any, ...]]:
    before, after = change.before or {}, change.after or {}
    return [(change.master_id, name, before[name], after[name]) for name in change.columns]


def _use(client: Client, arguments: Namespace) -> None:
    _tell(client.hub(arguments.name).use_model(_choice(arguments)), arguments)


def _erase(client: Client, arguments: Namespace) -> None:
    dry = arguments.dry_run
    erased = client.hub(arguments.name).erase(arguments.record_ids, arguments.source, dry_run=dry)
    if arguments.json:
        print_json(asdict(erased))
    say(f"{'Would erase' if dry else 'Erased'} {counted(erased.record_count, 'record')}.")
    for version in erased.withdrawn:
        say(f"Version {version} of the model held an erased value, and goes too.")
    if erased.incomplete:
        say("warning: the model in use holds an erased value, until you switch to another")


def _delete(client: Client, arguments: Namespace) -> None:
    client.delete_hub(arguments.name)
    say(f"Deleted the hub {arguments.name}.")


def _choice(arguments: Namespace) -> bytes | int:
    text = arguments.choice
    is_version = text.isascii() and text.isdigit() and not Path(text).exists()
    return int(text) if is_version else Path(text).read_bytes()


def _tell(run: HubRun, arguments: Namespace) -> None:
    if arguments.json:
        print_json(asdict(run))
    elif not arguments.quiet:
        say(
            f"Golden records: {run.created:,} created, {run.updated:,} updated, "
            f"{run.merged:,} merged, {run.deleted:,} deleted."
        )


def _print_entity(entity: Entity, arguments: Namespace) -> None:
    if arguments.json:
        return print_json(asdict(entity))
    reasons = {name: why.reason for name, why in (entity.lineage or {}).items()}
    for name, override in (entity.overrides or {}).items():
        reasons[name] = (
            f"Set by {override.by or 'a steward'} on {override.at.astimezone():%Y-%m-%d}."
        )
    rows = [(name, _shown(value), reasons.get(name, "")) for name, value in entity.golden.items()]
    print(f"Master id {entity.master_id}\n")
    header = ("COLUMN", "GOLDEN VALUE", "WHY")[: 3 if reasons else 2]
    print_table(header, [row[: len(header)] for row in rows])
    print()
    records = [(r.source, r.id, r.changed, *r.values.values()) for r in entity.records]
    print_table(("SOURCE", "ID", "CHANGED", *entity.golden), records)
    for problem in entity.problems:
        print()
        print(printable(f"Problem in {problem.column}, {_quoted(problem.value)}: {problem.reason}"))


def _print_changes(changes: Iterable[Change], arguments: Namespace, *, flush: bool = False) -> None:
    """A line for each, as they come."""
    for change in changes:
        line = as_json(asdict(change)) if arguments.json else printable(_change_in_words(change))
        print(line, flush=flush)


def _change_in_words(change: Change) -> str:
    at = f"{change.at.astimezone():%Y-%m-%d %H:%M:%S}"
    event = f"merged into {change.merged_into}" if change.merged_into else change.kind
    line = f"{change.cursor}  {at}  {change.master_id}  {event} by {_cause_in_words(change)}"
    before, after = change.before or {}, change.after or {}
    if change.kind == "updated":
        values = [f"{n} from {_quoted(before[n])} to {_quoted(after[n])}" for n in change.columns]
    else:
        values = [f"{n} {_quoted(value)}" for n, value in (after or before).items() if value]
    return f"{line}: {', '.join(values)}" if values and not change.merged_into else line


def _cause_in_words(change: Change) -> str:
    """Such as "ann (records changed: crm/17, web/9)"."""
    cause = {
        "records": "records changed",
        "override": "override changed",
        "split": "entity split",
        "merge": "entities merged",
        "model": f"switched to model {change.model_version}",
    }.get(change.cause, "hub changed")
    names = ["/".join(filter(None, name)) for name in change.records[:_EXAMPLES]]
    if more := len(change.records) - len(names):
        names.append(f"and {more:,} more")
    if names:
        cause += f": {', '.join(names)}"
    return f"{change.by or 'someone'} ({cause})"


def _shown(value: Any) -> Any:
    return _quoted(value) if isinstance(value, list) else value


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


ACTIONS = {
    act.__name__.removeprefix("_"): act
    for act in (
        *(_list, _show, _sync, _get, _find, _search, _export),
        *(_changes, _history, _compare, _use, _erase, _delete),
    )
}
