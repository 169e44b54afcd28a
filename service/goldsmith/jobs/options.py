"""What a caller asks of the files: which to read and how, and which to write.

Messages name these fields (`formats.errors.Option`), and each has the flag of its name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from goldsmith.records.survivorship import Assumption, SurvivorshipRule


class Keep(NamedTuple):
    """How these columns' golden values are chosen. With no columns, how all the others' are."""

    columns: Sequence[str] = ()
    rules: Sequence[SurvivorshipRule] = ()


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """None leaves a choice to be guessed. An empty name for the id or source column means none."""

    file: Path

    cluster_column: str | None = None
    id_column: str | None = None
    source_column: str | None = None
    columns: Sequence[str] | None = None  # each is a name, or several with commas between

    rules: Path | None = None
    model: Path | None = None
    relearn: bool | None = None
    match: Mapping[str, str] | None = None  # the file's column for each of the model's
    strategy: str | None = None
    keep: Sequence[Keep] | None = None
    tie: Sequence[Sequence[str]] | None = None
    blank: Sequence[str] | None = None
    date_order: str | None = None
    assume: Sequence[Assumption] | None = None
    survivorship: Path | None = None
    type: Mapping[str, str] | None = None  # by column, as in `phone:GB`

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_line: int | None = None
    sheet: str | None = None
    names: Sequence[str] | None = None
    escape: str | None = None
    skip_long_rows: bool | None = None
    one_run: bool | None = None

    memory_limit: int | None = None


@dataclass(frozen=True, kw_only=True)
class OutputOptions:
    out: Path | None = None
    standardized: Path | None = None
    lineage: Path | None = None
    crosswalk: Path | None = None
    problems: Path | None = None
    max_problems: str | None = None
    save_rules: Path | None = None
    save_model: Path | None = None
    model_without_values: bool = False
    report: Path | None = None
    report_without_values: bool = False
    flags: bool = False

    state: Path | None = None
    changes: Path | None = None
    partial: bool = False
    deleted: Path | None = None
    max_delete: str | None = None
    trust_ids: bool = False

    out_format: str | None = None
    exact: bool = False

    @property
    def tables(self) -> list[Path]:
        named = self.out, self.standardized, self.lineage, self.crosswalk, self.changes
        return list(filter(None, [*named, self.problems]))

    @property
    def targets(self) -> list[Path]:
        """All the files to write."""
        others = self.state, self.save_rules, self.save_model, self.report
        return [*self.tables, *filter(None, others)]

    @property
    def only_tables(self) -> "OutputOptions":
        return replace(self, save_rules=None, save_model=None, report=None)

    @property
    def without_tables(self) -> "OutputOptions":
        """What is left when a model has written all that it can. The rest needs a session."""
        records = replace(self, out=None, standardized=None, lineage=None, crosswalk=None)
        return replace(records, changes=None, state=None, problems=None, max_problems=None)
