"""How often each survivorship rule is right, what confidence is worth, and where doubt points."""

import tempfile
from pathlib import Path

from benchmarks import rig
from benchmarks.rig import Rig, Rows
from goldsmith_client import Client, Session

RULES = ("most_frequent", "longest", "truth_discovery")
WRONG_CLUSTERS = {"journals": ("10", "1016", "1", "2"), "addresses": ("136400434",)}


class Benchmark:
    def __init__(self, bench: Rig, client: Client) -> None:
        self.bench, self.client = bench, client
        self.harness, self.quality, self.data = bench.harness, bench.quality, bench.data

    def reviewed(self, name: str, questions: int) -> tuple[Rows, Session]:
        """A data set's rows, and a session in which so many questions have been answered."""
        rows, dataset = self.bench.rows(name), self.bench.datasets[name]
        session = self.harness.open_session(self.client, rows, dataset)
        self.harness.answer(session, dataset.judge, questions)
        return rows, session

    def compare_rules(self, questions: int) -> None:
        rows, session = self.reviewed("authors", questions)
        values, _ = self.harness.outcome(session, "author")
        rows = [{**row, "author": value} for row, value in zip(rows, values, strict=True)]
        for rule, source in [*((rule, "source_id") for rule in RULES), (RULES[-1], None)]:
            golden = self.client.create_session(
                rows,
                cluster_column="cluster_id",
                columns=[],
                source_column=source,
                default_survivorship=rule,
            ).consolidate(records=False)
            share = self.quality.right_books({c.id: c.golden["author"] for c in golden}, self.data)
            print(f"  {rule + ('' if source else ', no source column'):<35}{share:.2f}")
        self.split_by_confidence(session)

    def split_by_confidence(self, session: Session) -> None:
        header, *lines = (self.data / "authors.gold.csv").read_text("utf-8").splitlines()
        books = {book.id: book for book in session.consolidate(records=False, lineage=True)}
        golden = {isbn: book.golden["author"] for isbn, book in books.items()}
        confidence = {i: b.lineage["author"].confidence for i, b in books.items() if b.lineage}
        lines.sort(key=lambda line: -confidence[line.split(",")[0]])
        middle = len(lines) // 2
        for name, half in (("more", lines[:middle]), ("less", lines[middle:])):
            # The scoring takes a folder, so each half becomes a gold standard of its own.
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "authors.gold.csv").write_text("\n".join([header, *half]), "utf-8")
                share = self.quality.right_books(golden, Path(folder))
            print(f"  {f'the {name} confident half':<35}{share:.2f}")

    def rank_by_doubt(self, name: str, questions: int) -> None:
        _, session = self.reviewed(name, questions)
        order = [cluster.id for cluster in session.consolidate(records=False, doubtful_first=True)]
        ranks = ", ".join(f"{id} is no. {order.index(id) + 1}" for id in WRONG_CLUSTERS[name])
        print(f"  doubt among {len(order)} clusters of {name}: {ranks}")


def main() -> None:
    parser = rig.parser(__doc__)
    parser.add_argument("--questions", type=int, nargs="+", default=[0, 20])
    arguments = parser.parse_args()
    bench = Rig(arguments.data, arguments.judges)
    with bench.client() as client:
        benchmark = Benchmark(bench, client)
        for questions in arguments.questions:
            print(f"After {questions} questions")
            benchmark.compare_rules(questions)
            for name in WRONG_CLUSTERS:
                benchmark.rank_by_doubt(name, questions)


if __name__ == "__main__":
    main()
