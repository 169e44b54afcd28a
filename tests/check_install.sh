#!/bin/sh
# Installs Goldsmith from a wheel, an sdist and a git URL, into an environment that has only its
# declared dependencies, and runs the demo and a review away from the checkout after each.
set -eu

checkout="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1

check_formats() {
    printf 'cluster_id,code\n1,007\n' >table.csv
    from=table.csv
    for to in table.xlsx table.parquet table.jsonl back.csv; do
        env/bin/goldsmith consolidate --quiet "$from" --standardized "$to"
        from="$to"
    done
    cmp table.csv back.csv
}

check() {
    echo "installing from $1"
    env/bin/pip install --quiet --no-compile --constraint "$checkout/constraints.txt" "$2"
    env/bin/goldsmith demo >demo.txt </dev/null
    grep -qi golden demo.txt
    "$scratch/env/bin/python" "$checkout/tests/review_when_installed.py"
    check_formats
    env/bin/pip uninstall --quiet --yes goldsmith
    test ! -e env/bin/goldsmith
}

"$checkout/.venv/bin/python" -m venv env
"$checkout/.venv/bin/python" -m build --no-isolation --sdist --wheel --outdir dist "$checkout" \
    >build.txt 2>&1 || { cat build.txt; exit 1; }
"$checkout/.venv/bin/python" -m zipfile --list dist/*-cp311-abi3-*.whl >listing.txt
grep -q goldsmith_client/protos/goldsmith/v1/service.proto listing.txt
check "a wheel" dist/*.whl

# The wheel has tried the optimized build. The other two only show that no file is left out.
export CFLAGS="${CFLAGS:-} -O0"
check "an sdist" dist/*.tar.gz

# A scratch repository, so that work which is not yet committed is checked too.
git init --quiet repository
git -C "$checkout" --git-dir="$scratch/repository/.git" --work-tree=. add --all
git -C repository -c user.name=check -c user.email=check@example.invalid -c commit.gpgsign=false \
    commit --quiet --no-verify --message snapshot
check "a git URL" "git+file://$scratch/repository"
