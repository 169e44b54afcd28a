"""Draws docs/review.svg: the review's own screen, one question into examples/customers.csv.

Run it as `.venv/bin/python docs/tools/draw_review.py`.
"""

import csv
import io
import os
import tempfile
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import TerminalTheme

from goldsmith.cli.embedded import embedded
from goldsmith.cli.screen import frame
from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.question_view import QuestionView

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "examples" / "customers.csv"
WIDTH, HEIGHT = 80, 24

# Black, red, green, yellow, blue, magenta, cyan and white.
COLOURS = "1d2026 f2837a 8fd18a e8bf5a 7aa7f2 c792ea 6fcbd8 e3e5e8"

# Rich's own template fetches a font.
TEMPLATE = """\
<svg viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg" xml:space="preserve">
<title>goldsmith review, on made-up records</title>
<style>
.{unique_id}-matrix {{ font: {char_height}px "DejaVu Sans Mono", Menlo, Consolas, monospace }}
{styles}
</style>
<defs>{lines}</defs>
{chrome}
<g transform="translate({terminal_x}, {terminal_y})">
{backgrounds}<g class="{unique_id}-matrix">{matrix}</g>
</g>
</svg>
"""


def main() -> None:
    os.environ.pop("NO_COLOR", None)
    console = Console(file=io.StringIO(), record=True, width=WIDTH)
    with (
        tempfile.TemporaryDirectory() as directory,
        embedded(f"sqlite:///{directory}/sessions.db") as client,
        SAMPLE.open(encoding="utf-8", newline="") as file,
    ):
        session = client.create_session(
            csv.DictReader(file),
            cluster_column="cluster_id",
            id_column="unique_id",
            source_column="source_dataset",
        )
        desk = Desk(session, SAMPLE.name)
        desk.advance()
        view = QuestionView(desk)
        view.press("y")
        for line in frame.draw(desk, view, WIDTH, HEIGHT, listening=True):
            console.print(line)

    colours = [tuple(bytes.fromhex(colour)) for colour in COLOURS.split()]
    picture = console.export_svg(
        title="",
        theme=TerminalTheme(colours[0], colours[-1], colours),
        code_format=TEMPLATE,
        unique_id="review",
    )
    (ROOT / "docs" / "review.svg").write_text(picture, "utf-8")


if __name__ == "__main__":
    main()
