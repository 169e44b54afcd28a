#!/bin/sh
# Prints the path of a redis-server: the one on PATH, or else one that it unpacks under .tools/
# from the system's apt sources or from conda-forge. Needs no root, and changes nothing elsewhere.
set -eu

home="$(cd "$(dirname "$0")/.." && pwd)/.tools/redis"
server="$home/bin/redis-server"

works() { "$server" --version >/dev/null 2>&1; }

private_apt() {
    apt-get -qq -o Debug::NoLocking=1 -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State::Lists="$home/apt/lists" -o Dir::Cache="$home/apt" "$@"
}

from_apt() {
    command -v apt-get >/dev/null || return 1
    rm -rf "$home"
    mkdir -p "$home/apt/lists/partial" "$home/apt/archives/partial" "$home/bin"
    private_apt update || return 1
    private_apt install --download-only --reinstall --no-install-recommends -y \
        redis-server redis-tools || return 1
    for package in "$home"/apt/archives/*.deb; do dpkg -x "$package" "$home/root" || return 1; done
    rm -rf "$home/apt"
    cat >"$server" <<'WRAPPER'
#!/bin/sh
root="$(dirname "$0")/../root"
for directory in "$root"/usr/lib/*-linux-* "$root"/lib/*-linux-*; do
    export LD_LIBRARY_PATH="$directory${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
exec "$root/usr/bin/redis-server" "$@"
WRAPPER
    chmod +x "$server"
    works
}

from_conda_forge() {
    conda=$(command -v micromamba || command -v mamba || command -v conda) || return 1
    rm -rf "$home"
    "$conda" create -q -y -p "$home" --override-channels -c conda-forge redis-server && works
}

if command -v redis-server; then
    exit
elif works || from_apt >&2 || from_conda_forge >&2; then
    echo "$server"
else
    echo "The tests need redis-server, and neither apt nor conda-forge supplied it here." >&2
    echo "Install Redis 7 or later so that redis-server is on PATH (macOS: brew install redis)." >&2
    exit 1
fi
