"""`consolidate --model` on shuffled Parquet of several sizes: seconds, and peak memory.

python -m benchmarks.nightly --records 2500000 5000000 10000000 20000000 [--state] [--spark]

The records are made up, so this needs no data. It needs about 400 bytes of disk for each.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import duckdb
import pyarrow.parquet as pq

import goldsmith

QUESTIONS = 20
# Four records to a cluster, on average. A cluster's values follow from its number, and each record
# spells them in its own way. `night` changes one record in a hundred, and every cluster id.
RECORDS = """
with drawn as (
    select n, hash(n) % ({count} // 4) as entity, hash(n, 1) as style from range({count}) t(n)
), parts as (
    select *, word(entity, 1, 2) as first, word(entity, 2, 3) as last,
        hash(entity, 3) % 9000 + 1 as number, word(entity, 4, 2) as street,
        [['Street', 'St'], ['Avenue', 'Ave'], ['Road', 'Rd']][1 + (entity % 3)::int] as kind,
        lpad((hash(entity, 6) % 10000)::text, 4, '0') as line
    from drawn
)
select hash(entity, {night})::text as cluster_id,
    ['crm', 'shop', 'billing'][1 + (style % 3)::int] as source,
    n::text as id,
    if(style // 3 % 4 = 0, last || ', ' || first, first || ' ' || last) as name,
    number || ' ' || street || ' ' || kind[1 + (style // 12 % 2)::int] as address,
    if(style // 24 % 9 = 0, upper(word(entity, 5, 2)), word(entity, 5, 2)) as city,
    lpad((hash(entity, 7) % 99999)::text, 5, '0') as zip,
    if(style // 216 % 3 = 0, '(202) 555-', '202-555-')
        || if({night} > 1 and n % 100 = 0, reverse(line), line) as phone
from parts
"""
WORD = """
create macro syllable(seed) as
    'bdfghklmnprstv'[1 + (seed % 14)::int] || 'aeiou'[1 + (seed // 14 % 5)::int];
create macro lower_word(entity, salt, length) as
    syllable(hash(entity, salt, 0)) || syllable(hash(entity, salt, 1))
    || if(length > 2, syllable(hash(entity, salt, 2)), 'n');
create macro word(entity, salt, length) as
    upper(lower_word(entity, salt, length)[1]) || lower_word(entity, salt, length)[2:];
"""
SPARK: dict[str, Any] = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "3g",
}
ON_SPARK = f"""
import sys, time, goldsmith, goldsmith.spark
from pyspark.sql import SparkSession
spark = SparkSession.builder.master("local[2]").config(map={SPARK}).getOrCreate()
model = goldsmith.Model.load("model")
for name in "sample", "night-1":  # The first is to warm the machine up.
    start, frame = time.perf_counter(), spark.read.parquet(name + ".parquet")
    goldsmith.spark.consolidate(frame, model).write.mode("overwrite").parquet("golden")
print(time.perf_counter() - start)
"""


def generate(path: Path, count: int, night: int = 1) -> None:
    with duckdb.connect() as db:
        db.execute(f"set enable_progress_bar = false; {WORD}")
        db.sql(RECORDS.format(count=count, night=night)).write_parquet(str(path))


def review(sample: Any, questions: int = QUESTIONS) -> bytes:
    with goldsmith.local() as client:
        session = client.create_session(
            sample, cluster_column="cluster_id", id_column="id", source_column="source"
        )
        for _ in range(questions):
            if group := session.next_group():
                session.approve(group)
        return bytes(session.export_model())


def consolidate(folder: Path, name: str, flags: Sequence[str]) -> tuple[float, float, float]:
    return run(
        folder,
        ["consolidate", name, "--quiet", "--model", "model", "--out", "golden.parquet", *flags],
    )


def run(folder: Path, arguments: Sequence[str]) -> tuple[float, float, float]:
    """Seconds, CPU seconds and peak megabytes of a command."""
    # A child that was forked from this process would count this one's memory as its own peak.
    measured = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    command = [str(Path(sys.executable).with_name("goldsmith")), *arguments]
    start = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", measured, *command], cwd=folder)
    cpu, peak = map(float, printed.split())
    return (
        time.perf_counter() - start,
        cpu,
        peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024),
    )


def measure(folder: Path, count: int, *, state: bool, spark: bool) -> None:
    def show(what: str, seconds: float, more: str = "") -> None:
        rate = seconds / count * 1e6
        print(
            f"{count:>11,} {what:<14} {seconds:7.1f} s {rate:6.2f} s a million{more}",
            flush=True,
        )

    def time_one(what: str, name: str, *flags: str) -> None:
        seconds, cpu, peak = consolidate(folder, name, flags)
        show(what, seconds, f" {cpu:7.1f} s of CPU {peak:6.0f} MB")

    generate(folder / "night-1.parquet", count)
    time_one("golden records", "night-1.parquet")
    clusters = duckdb.execute(
        "select count(distinct cluster_id) from read_parquet(?)", [str(folder / "night-1.parquet")]
    )
    if (pq.read_metadata(folder / "golden.parquet").num_rows,) != clusters.fetchone():
        raise SystemExit("there is not one golden record for each cluster")
    if state:
        (folder / "state").unlink(missing_ok=True)
        generate(folder / "night-2.parquet", count, night=2)
        for night in 1, 2:
            flags = "--state", "state", "--changes", "changes.parquet"
            time_one(f"ids, night {night}", f"night-{night}.parquet", *flags)
    if spark:
        local = os.environ | {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
        printed = subprocess.check_output([sys.executable, "-c", ON_SPARK], cwd=folder, env=local)
        show("Spark, 2 cores", float(printed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, nargs="+", default=[2_500_000, 20_000_000])
    parser.add_argument("--state", action="store_true", help="also two nights with master ids")
    parser.add_argument("--spark", action="store_true", help="also on Spark")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        generate(folder / "sample.parquet", 40_000)
        (folder / "model").write_bytes(review(pq.read_table(folder / "sample.parquet")))
        for count in arguments.records:
            measure(folder, count, state=arguments.state, spark=arguments.spark)


if __name__ == "__main__":
    main()
