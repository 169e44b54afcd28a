"""Each feature through each interface, on a table of 16 columns and on one ten times as large.

python -m benchmarks.interfaces [--records 20000] [--only library python go commands browser ...]

The records are made up. Each figure is one call, on a new server for each interface and size, so
it includes whatever a first call has to work out. A browser's figures end with the last byte of
the page. Growth above 10 means that a feature does not scale.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

import goldsmith
from benchmarks import hub as wide
from benchmarks import nightly, rig
from goldsmith_client import Client, Session

ROLES: dict[str, Any] = {
    "cluster_column": "cluster_id",
    "id_column": "id",
    "source_column": "source",
}
QUESTIONS = 5
SAMPLE = 10_000  # records, from which the models are learned
GO_CLIENT = Path(__file__).parents[1] / "clients" / "go"


class Trial:
    """One interface at one size. Its folder has the `model`, an `older` one, and the nights."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder, self.stack = folder, stack
        self.scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=folder)))
        self.model = (folder / "model").read_bytes()
        self.table = self.night(1)
        self.seconds: dict[str, float] = {}

    def night(self, number: int) -> Any:
        return pq.read_table(self.folder / f"night-{number}.parquet")

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[name] = time.perf_counter() - start

    def time(self, name: str, call: Callable[[], Any]) -> Any:
        with self.timing(name):
            return call()

    def drain(self, name: str, items: Iterable[object]) -> None:
        self.time(name, lambda: deque(items, 0))

    def connect(self) -> tuple[str, Client]:
        server = import_module("tests.servers").Server(self.scratch).start()
        self.stack.callback(server.kill)
        return server.address, self.stack.enter_context(Client(server.address, timeout=None))

    def reviewed(self, client: Client) -> Session:
        return answered(client.create_session(self.table, **ROLES))


def answered(session: Session) -> Session:
    for group in islice(session.groups(), QUESTIONS):
        session.approve(group)
    return session


def library(trial: Trial) -> None:
    table, rows = trial.table, trial.table.to_pylist()
    model = trial.time("Model.load", lambda: goldsmith.Model.load(trial.folder / "model"))
    one = [row for row in rows if row["cluster_id"] == rows[0]["cluster_id"]]
    model.apply(one).golden.to_pylist()  # The first call loads the types' tables.
    for name, records in {
        "one cluster": one,
        "1,000 records": table.sort_by("cluster_id").slice(0, 1000),
        "dicts": rows,
        "pandas": table.to_pandas(),
        "Arrow": table,
    }.items():
        with trial.timing(f"apply to {name}"):
            result = model.apply(records)
            assert result.golden and result.standardized
    trial.time("result.problems", lambda: result.problems)
    trial.time("result.lineage", lambda: result.lineage)
    first = trial.time("State.advance", lambda: goldsmith.State().advance(result))
    later = model.apply(trial.night(3))
    trial.time("State.advance, new cluster ids", lambda: first.state.advance(later))


def python(trial: Trial) -> None:
    (_, client), table, rows = trial.connect(), trial.table, trial.table.to_pylist()
    trial.time("create_session, of dicts", lambda: client.create_session(rows, **ROLES)).delete()
    trial.time(
        "create_session, from a model", lambda: client.create_session(table, model=trial.model)
    ).delete()
    session = trial.time("create_session, of Arrow", lambda: client.create_session(table, **ROLES))
    group = trial.time("the first question", session.next_group)
    trial.drain("members", session.members(group))
    trial.time(f"{QUESTIONS} answers", lambda: answered(session))
    trial.time("summary", session.summary)
    trial.time("golden_table", lambda: session.golden_table("arrow"))
    trial.time("standardized_table", lambda: session.standardized_table("arrow"))
    trial.drain("consolidate", session.consolidate())
    trial.drain("consolidate, with lineage", session.consolidate(lineage=True))
    trial.time("export_rules", session.export_rules)
    trial.time("export_model", session.export_model)
    trial.time("undo", lambda: session.undo(next(session.verdicts())))
    trial.time("erase", lambda: session.erase([rows[0]["id"]]))
    trial.time("the question after that", session.next_group)
    trial.time("delete", session.delete)
    served = client.publish_model("customers", trial.model)
    trial.drain("a served model, on dicts", served.consolidate(rows))
    lots = pc.utf8_slice_codeunits(table["cluster_id"], 5, 6)
    tables = [table.filter(pc.equal(lots, lot)) for lot in lots.unique()]
    trial.drain("a served model, on Arrow", served.consolidate_arrow(tables))


def go(trial: Trial) -> None:
    address, _ = trial.connect()
    files = trial.folder / "night-1.csv", trial.folder / "model"
    command = [import_module("tests.programs").obtain("go"), "run", "./testdata/timed"]
    for line in subprocess.check_output([*command, address, *files], cwd=GO_CLIENT).splitlines():
        name, seconds = line.decode().split("\t")
        trial.seconds[name] = float(seconds)


def commands(trial: Trial) -> None:
    address, client = trial.connect()
    session, out = trial.reviewed(client), trial.scratch / "out.csv"
    for name, words in {
        "--help": "--help",
        "demo": "demo",
        "health": f"health --listen {address}",
        "sessions": f"sessions --server {address}",
        "sessions, with no server": f"sessions --store sqlite:///{trial.scratch}/other.db",
        "sessions show": f"sessions show {session.id} --server {address}",
        "consolidate --model": f"consolidate night-1.parquet --model model --out {out}",
        "diff": f"diff older model night-1.parquet --out {out}",
        "hub sync": f"hub sync customers night-1.parquet --model model --server {address}",
        "hub find": f"hub find customers 1 --source {trial.table['source'][1]} --server {address}",
        "hub export": f"hub export customers --out {out} --server {address}",
        "hub export --records": f"hub export customers --records {out} --server {address}",
    }.items():
        command = [str(Path(sys.executable).with_name("goldsmith")), *words.split()]
        with trial.timing(name):
            subprocess.run(command, cwd=trial.folder, check=True, capture_output=True)


def browser(trial: Trial) -> None:
    (address, client), sites = trial.connect(), import_module("tests.web.sites")
    site = sites.Site(trial.scratch, "web", "--server", address).start()
    trial.stack.callback(site.kill)
    visitor = sites.Http(site).enter()

    def ask(method: str, path: str, body: object = None) -> str:
        answer = visitor.ask(method, path, body)
        assert answer.status < 400, answer.text
        return str(answer.text)

    with trial.timing("a CSV file, to the set-up"):
        content = (trial.folder / "night-1.csv").read_bytes()
        upload = json.loads(ask("POST", "/uploads?name=customers.csv", content))["then"]
        ask("GET", upload)
    with trial.timing("from there to a session"):
        ask("POST", upload, {})
        while "data-again" in ask("GET", upload):
            time.sleep(0.02)
    [status] = client.sessions()
    home = f"/sessions/{status.id}"
    trial.time("overview", lambda: ask("GET", home))
    trial.time("the first question", lambda: ask("GET", f"{home}/review"))
    answered(client.session(status.id))
    tables = "golden", "standardized", "crosswalk", "lineage", "problems"
    for page in (
        "records",
        f"records?query={trial.table['name'][0].as_py()[:5].strip()}",
        "records?order=value:name",
        "records/1",
        "records/queue",
        "records/problems",
        "records/findings",
        "history",
        "history/rules",
        f"history/{next(client.session(status.id).verdicts()).id}",
        "results",
        *(f"download?output={output}" for output in (*tables, "report", "rules", "model")),
    ):
        with trial.timing(page.partition("query=")[0].rstrip("0123456789")):
            ask("GET", f"{home}/{page}")
    trial.time("overview, after answers", lambda: ask("GET", home))


def hub(trial: Trial) -> None:
    (_, client), nights = trial.connect(), [trial.table, trial.night(2), trial.night(3)]
    own, older = client.create_hub("customers", model=trial.model), trial.folder / "older"
    for name, night in zip(("first", "1% changed", "new cluster ids"), nights, strict=True):
        with trial.timing(f"sync, {name}"):
            own.sync(night)
    [row] = nights[-1].slice(len(nights[-1]) - 1).to_pylist()
    entity = trial.time("find", lambda: own.find(row["id"], row["source"]))
    trial.time("upsert", lambda: own.upsert([row | {"phone": "202-555-0142"}]))
    trial.time("history", lambda: own.history(entity.master_id))
    trial.time("status", own.status)
    trial.drain("search", own.entities(row["name"]))
    trial.drain("problems", own.entities(problems=True))
    trial.drain("entities", own.entities())
    trial.drain("changes", own.changes())
    trial.time("compare", lambda: own.compare(older.read_bytes()))
    trial.time("use_model", lambda: own.use_model(older.read_bytes()))
    trial.time("erase", lambda: own.erase([row["id"]], row["source"]))


def spark(trial: Trial) -> None:
    from pyspark.sql import SparkSession

    import goldsmith.spark as on_spark

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    session = SparkSession.builder.master("local[2]").config(map=nightly.SPARK).getOrCreate()
    model = goldsmith.Model.from_bytes(trial.model)
    frame, later = (session.read.parquet(f"{trial.folder}/night-{n}.parquet") for n in (1, 3))

    def write(name: str, made: Any) -> None:
        made.write.mode("overwrite").parquet(str(trial.scratch / name))

    write("golden", on_spark.consolidate(frame.limit(100), model))  # It starts the workers.
    for step in on_spark.consolidate, on_spark.standardize, on_spark.lineage:
        with trial.timing(step.__name__):
            write("out", step(frame, model))
    state = None
    for name, records in {"advance": frame, "advance, new cluster ids": later}.items():
        with trial.timing(name):
            night = on_spark.advance(records, model, state)
            write("golden", night.golden)
            write(name.replace(",", ""), night.state)
        night.unpersist()
        state = session.read.parquet(str(trial.scratch / "advance"))


INTERFACES = {run.__name__: run for run in (library, python, go, commands, browser, hub, spark)}


def prepare(scratch: Path, sizes: Iterable[int]) -> list[Path]:
    wide.generate(scratch / "sample.parquet", SAMPLE)
    sample = pq.read_table(scratch / "sample.parquet")
    models = {"model": nightly.review(sample), "older": nightly.review(sample, QUESTIONS)}
    folders = []
    for size in sizes:
        (folder := scratch / str(size)).mkdir()
        for name, data in models.items():
            (folder / name).write_bytes(data)
        for night in 1, 2, 3:
            wide.generate(folder / f"night-{night}.parquet", size, night)
        pyarrow.csv.write_csv(pq.read_table(folder / "night-1.parquet"), folder / "night-1.csv")
        folders.append(folder)
    return folders


def measure(interface: str, folder: Path) -> dict[str, float]:
    with ExitStack() as stack:
        INTERFACES[interface](trial := Trial(folder, stack))
    return trial.seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--records", type=rig.positive, default=20_000, help="the smaller size")
    parser.add_argument("--only", nargs="+", choices=INTERFACES, default=INTERFACES)
    arguments = parser.parse_args()
    sizes = arguments.records, 10 * arguments.records
    with tempfile.TemporaryDirectory() as scratch:
        folders = prepare(Path(scratch), sizes)
        print(f"{'Seconds, by records':<44}{sizes[0]:>10,}{sizes[1]:>10,}  Growth")
        for interface in arguments.only:
            small, large = (measure(interface, folder) for folder in folders)
            for name, seconds in small.items():
                figures = f"{seconds:10.3f}{large[name]:10.3f}{large[name] / seconds:8.1f}"
                print(f"{interface:<10}{name:<34}{figures}", flush=True)


if __name__ == "__main__":
    main()
