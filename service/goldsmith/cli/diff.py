"""`goldsmith diff`: what a new model would change."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from goldsmith.cli import arguments as shared
from goldsmith.cli import settings
from goldsmith.cli.console import StandardError
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.staging import is_stream
from goldsmith.wording import counted, printable


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("old", type=Path, metavar="OLD.model", help="the model in use")
    add("model", type=Path, metavar="NEW.model", help="the one to compare with it")
    add("file", type=Path, metavar="FILE", help="a matcher's output, as for consolidate")
    add("--out", type=Path, metavar="FILE", help="write each value that differs, with its cause")
    shared.add_quiet(parser)
    shared.add_table_options(parser)
    shared.add_match(parser)
    shared.add_reading(parser.add_argument_group("reading FILE (guessed unless given)"))
    settings.add_memory_limit(parser)


def run(arguments: argparse.Namespace) -> int:
    from goldsmith.jobs.diffing import diff  # slow to import

    outputs = shared.options(OutputOptions, arguments)
    shared.check_outputs(outputs, [arguments.old, arguments.model, arguments.file])
    options = shared.input_options(arguments)
    tally = diff(arguments.old, options, outputs, StandardError(quiet=arguments.quiet))

    columns: Counter[str] = Counter()
    for (column, _), count in tally.causes.items():
        columns[column] += count
    lines = [
        f"{counted(columns.total(), 'golden value')} would change, in "
        f"{counted(tally.clusters, 'cluster')} compared."
    ]
    for column, count in columns.most_common():
        lines.append(f"{count:>9,}  {column}")
        causes = ((cause, n) for (name, cause), n in tally.causes.most_common() if name == column)
        lines += [f"{count:>13,}  {cause}" for cause, count in causes]
    stream = sys.stderr if outputs.out and is_stream(outputs.out) else sys.stdout
    print(*map(printable, lines), sep="\n", file=stream)
    return 0
