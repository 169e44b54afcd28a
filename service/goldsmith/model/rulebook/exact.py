"""The questions of exact rules, which native/exact runs, and how any question quotes text."""

import re

QUOTATION = r'"(?:[^"\\]|\\.)*"'
SLOT = re.compile(r"\{[^{}]*\}")  # of a program or a layout, as in "{Aa}, {Aa}" -> "{2} {1}"
_ESCAPE = re.compile(r"\\u\{([0-9A-Fa-f]{1,6})\}|\\(.)")


def value_rule(value: str, result: str) -> str:
    return f"replace value {quoted(value)} with {quoted(result)}"


def word_rule(word: str, result: str) -> str:
    return f"replace word {quoted(word)} with {quoted(result)}"


def pair_rule(first: str, second: str, result: str) -> str:
    return f"replace pair {quoted(first)} {quoted(second)} with {quoted(result)}"


def final(rule: str) -> str:
    """The same rule, whose result no later question changes."""
    return f"{rule} final"


def quoted(text: str) -> str:
    """As a question quotes text, which is not as JSON does."""
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"{}"'.format("".join(c if c.isprintable() else f"\\u{{{ord(c):X}}}" for c in text))


def quotations(question: str) -> list[str]:
    """The texts that it quotes, with their escapes undone."""

    def unescaped(escape: re.Match[str]) -> str:
        return escape[2] or chr(min(int(escape[1], 16), 0x10FFFF))

    return [_ESCAPE.sub(unescaped, each[1:-1]) for each in re.findall(QUOTATION, question)]
