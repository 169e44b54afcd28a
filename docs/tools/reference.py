"""Writes docs/reference/ from the code: every command's flags, and every public Python name."""

import argparse
import dataclasses
import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from goldsmith.cli import COMMANDS, parser_for

FOLDER = Path(__file__).parents[1] / "reference"
MODULES = {
    "goldsmith_client": "The client. `AsyncClient` and its like have the same methods, to await.",
    "goldsmith": "The library, which runs a model in your own process.",
    "goldsmith.spark": "The same on Spark.",
}
# The rest of what these two have is for Goldsmith's own packages, and may change.
PUBLIC = {
    "Model": "load from_bytes save to_bytes apply rules exceptions left_out",
    "Result": "golden standardized lineage problems unknown",
}

_MADE = "<!-- Written by `make reference`. Change the code, not this page. -->\n"
_ARGUMENT = re.compile(r"^    (\w+(?:, \w+)*): ", re.MULTILINE)


def commands() -> Iterator[str]:
    yield "# Commands and flags\n"
    yield "This is what `--help` prints. A name in brackets is a variable that sets the flag.\n"
    shown: dict[tuple[str, ...], str] = {}
    for name in COMMANDS:
        yield from _command(_subcommands(parser_for(name))[name], shown)


def _subcommands(parser: argparse.ArgumentParser) -> dict[str, argparse.ArgumentParser]:
    choosers = [a for a in parser._actions if isinstance(a, argparse._SubParsersAction)]
    return dict(choosers[0].choices) if choosers else {}


def _command(parser: argparse.ArgumentParser, shown: dict[tuple[str, ...], str]) -> Iterator[str]:
    """A group of flags that an earlier command has too is only pointed to."""
    yield f"## {parser.prog}\n"
    if parser.description:
        yield f"{_plain(parser.description)}\n"
    for group in parser._action_groups:
        if not (rows := tuple(filter(None, map(_flag, group._group_actions)))):
            continue
        title = (group.title or "").capitalize()
        if len(rows) > 2 and (first := shown.setdefault(rows, parser.prog)) != parser.prog:
            yield f"{title}: as for [`{first}`](#{first.replace(' ', '-')}).\n"
        else:
            yield "\n".join([f"| {title} | |", "|---|---|", *rows, ""])
    for command in _subcommands(parser).values():
        yield from _command(command, shown)


def _flag(action: argparse.Action) -> str:
    unlisted = argparse._HelpAction | argparse._SubParsersAction
    if isinstance(action, unlisted) or action.help == argparse.SUPPRESS:
        return ""
    value = action.metavar or "|".join(map(str, action.choices or [action.dest.upper()]))
    names = ", ".join(name for name in action.option_strings if name.startswith("--"))
    usage = f"{names} {value if action.nargs != 0 else ''}".strip()
    meaning = _plain((action.help or "").replace("%%", "%"))
    cells = f"`{usage}`", meaning[:1].upper() + meaning[1:]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _plain(text: str) -> str:
    return re.sub(r"(?<![\w`-])--[a-z][a-z-]*|\$[A-Z_]+", r"`\g<0>`", text)


def python() -> Iterator[str]:
    yield "# Python reference\n"
    for name, purpose in MODULES.items():
        module = import_module(name)
        yield f"## {name}\n\n{purpose}\n"
        public = [own for own in module.__all__ if not own.startswith("Async")]
        things = {own: getattr(module, own) for own in public}
        for own in sorted(things, key=lambda own: _rank(things[own])):
            yield f"### {own}\n"
            thing = things[own]
            yield from _class(thing) if inspect.isclass(thing) else _function(own, thing)


def _rank(thing: Any) -> tuple[bool, bool]:
    """What is called comes first, then what it returns, and then errors."""
    is_class = inspect.isclass(thing)
    return is_class and issubclass(thing, BaseException), dataclasses.is_dataclass(thing)


def _class(kind: Any) -> Iterator[str]:
    if (about := kind.__doc__) and not about.startswith(f"{kind.__name__}("):
        yield _prose(inspect.cleandoc(about))
    if kind.__name__ in ("Client", "State"):
        yield from _function(kind.__name__, kind.__init__)
    fields = list(getattr(kind, "__dataclass_fields__", getattr(kind, "_fields", ())))
    if fields := [name for name in fields if not name.startswith("_")]:
        yield "Fields: " + ", ".join(f"`{name}`" for name in fields) + ".\n"
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("goldsmith")]
    members = {name: member for base in ours for name, member in vars(base).items()}
    if public := PUBLIC.get(kind.__name__):
        members = {name: members[name] for name in public.split() if name in members}
    for name, member in members.items():
        if name.startswith("_") or name in fields:
            continue
        if inspect.isroutine(function := getattr(kind, name)) and callable(function):
            yield from _function(f"{kind.__name__}.{name}", function)
        elif hasattr(member, "__get__") and not inspect.ismemberdescriptor(member):
            yield f"**`{kind.__name__}.{name}`**\n\n{_prose(inspect.getdoc(member) or '')}"


def _function(name: str, function: Any) -> Iterator[str]:
    signature = inspect.signature(function)
    given = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    given = [parameter for parameter in given if parameter.name != "self"]
    yield f"**`{name}{inspect.Signature(given)}`**\n"
    if about := function.__doc__:
        yield _prose(inspect.cleandoc(about))


def _prose(docstring: str) -> str:
    listed = _ARGUMENT.sub(r"- `\1`: ", docstring.replace("Args:\n", ""))
    return re.sub(r"^ {8}", "  ", listed, flags=re.MULTILINE) + "\n"


def pages() -> dict[Path, str]:
    parts = {"commands.md": commands(), "python.md": python()}
    return {FOLDER / name: "\n".join([*text, _MADE]) for name, text in parts.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
