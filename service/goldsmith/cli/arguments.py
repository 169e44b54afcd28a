"""The arguments that `review`, `consolidate` and `sessions` share."""

import argparse
import getpass
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from goldsmith.cli import CommandError, settings
from goldsmith.formats import FORMATS, format_of
from goldsmith.formats.delimited import ESCAPES, delimiter_of
from goldsmith.formats.errors import FileError
from goldsmith.jobs.options import InputOptions, OutputOptions
from goldsmith.jobs.staging import check_no_state, check_targets
from goldsmith.jobs.survivorship import assumption_of, keep_of

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Options = TypeVar("_Options", bound="DataclassInstance")

# From a flag's text to its option.
_TYPED: dict[str, Callable[[Any], Any]] = {
    "keep": lambda texts: list(map(keep_of, texts)),
    "assume": lambda texts: list(map(assumption_of, texts)),
    "tie": lambda texts: [[text] for text in texts],
    "names": lambda text: text.split(","),
    "type": lambda texts: dict(map(_typed_column, texts)),
    "match": lambda texts: dict(text.partition("=")[::2] for text in texts),
}


def add_shared(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="a matcher's output: CSV, JSON, Parquet, a workbook or a folder; - for standard input",
    )
    parser.add_argument("--session", metavar="ID", help="a session that exists, in place of FILE")
    add_quiet(parser)
    _add_outputs(parser.add_argument_group("outputs"))
    shaping = [
        *add_columns(parser.add_argument_group("columns (guessed unless given)")),
        *_add_rules(parser.add_argument_group("rules")),
        *add_reading(parser.add_argument_group("reading FILE (guessed unless given)")),
    ]
    parser.set_defaults(need_file={action.dest: action.option_strings[0] for action in shaping})
    add_connection(parser)


def check(arguments: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail, or be ignored, after the work is done."""
    if (arguments.file is None) == (arguments.session is None):
        raise CommandError("give either a FILE or --session ID")
    if arguments.session is not None:
        for name, flag in arguments.need_file.items():
            if getattr(arguments, name) is not None:
                raise CommandError(f"{flag} needs a FILE: a session keeps what it was made with")
    outputs = options(OutputOptions, arguments)
    if outputs.report_without_values and not outputs.report:
        raise CommandError("--report-without-values needs --report FILE")
    if outputs.model_without_values and not outputs.save_model:
        raise CommandError("--model-without-values needs --save-model FILE")
    if outputs.flags and not (outputs.out or outputs.crosswalk or outputs.standardized):
        raise CommandError("--flags needs --out, --crosswalk or --standardized")
    settings_files = [arguments.survivorship, arguments.token_file, arguments.tls_key]
    check_outputs(outputs, [arguments.file, outputs.deleted, *settings_files])
    # A saved book or model includes the one it began with, so it alone may replace that.
    for begun, saved in (
        (arguments.rules, outputs.save_rules),
        (arguments.model, outputs.save_model),
    ):
        check_targets([path for path in outputs.targets if path is not saved], [begun])


def check_outputs(outputs: OutputOptions, inputs: Iterable[Path | None]) -> None:
    for path in outputs.tables:
        format_of(path, outputs.out_format)
    check_targets(outputs.targets, inputs)
    check_no_state(outputs.targets, outputs.state)


def check_no_connection(arguments: argparse.Namespace) -> None:
    if any(value for name, value in vars(arguments).items() if name.startswith(("tls", "token"))):
        raise CommandError("TLS and tokens are for a server: name it with --server")


def options(kind: type[_Options], arguments: argparse.Namespace) -> _Options:
    """Each field from the flag of its name, if the command has one."""
    given = {
        name: _TYPED[name](value) if value and name in _TYPED else value
        for name, value in vars(arguments).items()
    }
    return kind(**{field.name: given[field.name] for field in fields(kind) if field.name in given})


def input_options(arguments: argparse.Namespace) -> InputOptions:
    """For a command that has --memory-limit."""
    return replace(options(InputOptions, arguments), memory_limit=settings.memory_limit(arguments))


def add_quiet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quiet", "-q", action="store_true", help="print only warnings and errors as it works"
    )


def add_reviewer(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--reviewer",
        metavar="NAME",
        help="who answers, for the audit trail; by default your login name",
    )


def reviewer(arguments: argparse.Namespace) -> str:
    try:
        return getpass.getuser() if arguments.reviewer is None else str(arguments.reviewer)
    except (KeyError, OSError):  # a container's user may have no name
        return ""


def add_connection(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("server")
    settings.add_setting(
        group, "--server", metavar="HOST:PORT", help="use this server; by default none is needed"
    )
    settings.add_store(parser)
    group.add_argument(
        "--tls",
        action=argparse.BooleanOptionalAction,
        help="encrypt the connection; --no-tls lets a token travel unencrypted",
    )
    for flag, help in (
        ("--tls-ca", "trust the authorities in this PEM file; implies --tls"),
        ("--tls-cert", "this client's certificate chain; implies --tls"),
        ("--tls-key", "the certificate's private key"),
        ("--token-file", "read the bearer token from here, or else from $GOLDSMITH_TOKEN"),
    ):
        group.add_argument(flag, type=Path, metavar="FILE", help=help)
    group.add_argument(
        "--tls-server-name", metavar="NAME", help="the name in the server's certificate"
    )


def add_table_options(group: settings.Flags) -> None:
    group.add_argument(
        "--out-format",
        choices=FORMATS,
        help="for outputs whose names do not say; standard output (-) is CSV by default",
    )
    group.add_argument(
        "--exact",
        action="store_true",
        help="in CSV and TSV, put no apostrophe before values that a spreadsheet would run",
    )


def _typed_column(text: str) -> tuple[str, str]:
    column, equals, name = text.partition("=")
    if not (column and equals):
        raise CommandError(f"--type takes a column and its type, as in tel=phone:GB, not {text!r}")
    return column, name


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 1 << 32):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _add_outputs(group: settings.Flags) -> None:
    for flag, help in (
        ("--out", "write the golden records; the name's ending chooses the format"),
        ("--standardized", "write every record with its standardized values"),
        ("--lineage", "write why each golden value won and each cell changed"),
        ("--crosswalk", "write each record's id with its cluster's"),
        ("--problems", "write the golden values that are impossible, or are stale overrides"),
        ("--save-rules", "write the verdicts as a rule book"),
        ("--save-model", "write the review as a model, for --model, the library or a server"),
        ("--report", "write what changed and what is in doubt, as one HTML file"),
    ):
        group.add_argument(flag, type=Path, metavar="FILE", help=help)
    for flag, help in (
        ("--report-without-values", "in the report, quote no value, id or source"),
        ("--flags", "add flags, doubt and the lowest confidence to --out and --crosswalk"),
    ):
        group.add_argument(flag, action="store_true", help=help)
    group.add_argument(
        "--max-problems",
        metavar="COUNT|PERCENT%",
        help="fail, and write only --problems, if there are more problems than this",
    )
    group.add_argument(
        "--model-without-values",
        action="store_true",
        help="leave out of the saved model whatever quotes a record",
    )
    add_table_options(group)


def add_columns(group: settings.Flags) -> list[argparse.Action]:
    add = group.add_argument
    return [
        add("--cluster-column", metavar="NAME", help="the matcher's cluster ids"),
        add("--id-column", metavar="NAME", help="the records' ids; '' for none"),
        add("--source-column", metavar="NAME", help="where each record came from; '' for none"),
        add("--columns", action="append", metavar="A,B", help="the columns to standardize"),
    ]


def _add_rules(group: settings.Flags) -> list[argparse.Action]:
    add = group.add_argument
    return [
        add("--rules", type=Path, metavar="FILE", help="apply this rule book first"),
        add(
            "--model",
            type=Path,
            metavar="FILE",
            help="apply this model, or start the review from it",
        ),
        add(
            "--relearn",
            action="store_const",
            const=True,
            help="learn the model's word frequencies and the sources' reliability again, from FILE",
        ),
        add_match(group),
        add(
            "--strategy",
            choices=("auto", "programs"),
            help="offer programs and edits (auto, the default), or programs alone",
        ),
        add(
            "--keep",
            action="append",
            metavar="[COLUMN=]RULE,...",
            help="how golden values are chosen: most_frequent, truth_discovery, longest, shortest, "
            "largest, smallest, all_distinct, most_recent:DATE_COLUMN, oldest:DATE_COLUMN or "
            "'source_priority:A>B'",
        ),
        add(
            "--type",
            action="append",
            metavar="COLUMN=TYPE",
            help="in place of a guess: text, phone[:COUNTRY], email, postal_code[:COUNTRY], "
            "country, region:COUNTRY, street, date[:dmy|mdy], amount, id:SCHEME, pattern:REGEX "
            "or one_of:A,B",
        ),
        add("--tie", action="append", metavar="A,B", help="take these columns from one record"),
        add("--blank", action="append", metavar="TEXT", help="a value that means unknown, as N/A"),
        add(
            "--date-order",
            choices=("day-first", "month-first"),
            help="how a rule reads 03/04/2020; by default the column's other dates decide",
        ),
        add(
            "--assume",
            action="append",
            metavar="[COLUMNS=]WHAT",
            help="settle a guess: placeholder:TEXT or real:TEXT; copies:SOURCES or "
            "independent[:SOURCES]; together or apart; measure or code; shortened or complete; "
            "exact; decimal-comma or decimal-point",
        ),
        add(
            "--survivorship",
            type=Path,
            metavar="FILE",
            help="read --keep, --tie, --blank, --date-order and --assume from a TOML file",
        ),
    ]


def add_match(group: settings.Flags) -> argparse.Action:
    return group.add_argument(
        "--match",
        action="append",
        metavar="MODEL_COLUMN=COLUMN",
        help="FILE has the model's column under another name; nothing after = if it lacks it",
    )


def add_guards(group: settings.Flags) -> None:
    add = group.add_argument
    add(
        "--max-delete",
        metavar="COUNT|PERCENT%",
        help="how many master ids this run may delete; by default a tenth of them, or three",
    )
    add(
        "--trust-ids",
        action="store_true",
        help="the record ids stand for the same records, though most of their values have changed",
    )


def add_reading(group: settings.Flags) -> list[argparse.Action]:
    add = group.add_argument
    return [
        add("--format", choices=FORMATS, help="what FILE holds"),
        add("--encoding", metavar="NAME", help="if not Unicode: windows-1252, cp932, ..."),
        add("--delimiter", type=_delimiter, metavar="CHARACTER", help="one, or its name: tab"),
        add("--header-line", type=positive, metavar="N", help="the line that names the columns"),
        add("--sheet", metavar="NAME", help="the sheet of a workbook"),
        add("--names", metavar="A,B,C", help="the columns of a file that has no header"),
        add("--escape", choices=ESCAPES, help="what precedes a quote inside quotes"),
        add(
            "--skip-long-rows",
            action="store_const",
            const=True,
            help="leave out the rows that have too many fields, and list their lines",
        ),
        add(
            "--one-run",
            action="store_const",
            const=True,
            help="the parts of a folder belong together, though several jobs wrote them",
        ),
    ]


def _delimiter(text: str) -> str:
    try:
        return delimiter_of(text)
    except FileError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
