#!/bin/sh
# Prints the path of a grpcurl: the one on PATH, or else one that it puts under .tools/ from
# conda-forge or, which takes minutes, builds from its Go module.
set -eu

version=1.9.3
home="$(cd "$(dirname "$0")/.." && pwd)/.tools/grpcurl"
grpcurl="$home/bin/grpcurl"

works() { "$grpcurl" -version >/dev/null 2>&1; }

from_conda_forge() {
    conda=$(command -v micromamba || command -v mamba || command -v conda) || return 1
    rm -rf "$home"
    "$conda" create -q -y -p "$home" --override-channels -c conda-forge "grpcurl=$version" && works
}

from_source() {
    go=$("$(dirname "$0")/obtain.sh" go) || return 1
    GOBIN="$home/bin" "$go" install "github.com/fullstorydev/grpcurl/cmd/grpcurl@v$version" && works
}

if command -v grpcurl; then
    exit
elif works || from_conda_forge >&2 || from_source >&2; then
    echo "$grpcurl"
else
    echo "The tests need grpcurl, and neither conda-forge nor Go supplied it here." >&2
    echo "Install it so that it is on PATH (macOS: brew install grpcurl)." >&2
    exit 1
fi
