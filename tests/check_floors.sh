#!/bin/sh
# Runs pytest, with these arguments, where each dependency is the oldest that pyproject.toml allows.
set -eu

cd "$(dirname "$0")/.."
floors=build/floors
.venv/bin/python -m venv "$floors"
.venv/bin/python - >"$floors/floors.txt" <<'PYTHON'
import re, tomllib

with open("pyproject.toml", "rb") as file:
    for requirement in tomllib.load(file)["project"]["dependencies"]:
        print(re.sub(r"(\[.*\])?>=", "==", requirement))
PYTHON
"$floors/bin/pip" install --quiet --disable-pip-version-check --no-compile \
    --constraint "$floors/floors.txt" --editable ".[dev]"
exec "$floors/bin/pytest" "$@"
