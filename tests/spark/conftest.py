import os
import re
import subprocess
import sys

import pyspark
import pytest
from pyspark.sql import SparkSession

from tests.programs import obtain


def java_home():
    command = [obtain("java"), "-XshowSettings:properties", "-version"]
    shown = subprocess.check_output(command, stderr=subprocess.STDOUT, text=True)
    return re.search(r"java\.home = (.*)", shown)[1]


@pytest.fixture(scope="package")
def spark(tmp_path_factory):
    """Two executors, each a process of its own, on loopback."""
    folder = tmp_path_factory.mktemp("spark")
    variables = {
        "JAVA_HOME": java_home(),
        "PYSPARK_PYTHON": sys.executable,
        "SPARK_HOME": os.path.dirname(pyspark.__file__),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "localhost",
        "SPARK_LOCAL_DIRS": str(folder),
    }
    quick = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"  # for a short life
    settings = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.extraJavaOptions": quick,
        "spark.executor.extraJavaOptions": quick,
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.adaptive.coalescePartitions.enabled": "false",  # which would leave one task
        "spark.sql.execution.arrow.maxRecordsPerBatch": "7",
        "spark.sql.session.timeZone": "UTC",
        "spark.locality.wait": "0",
    }
    with pytest.MonkeyPatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        session = (
            SparkSession.builder.master("local-cluster[2,1,1024]")
            .config(map=settings)
            .getOrCreate()
        )
        yield session
        session.stop()
