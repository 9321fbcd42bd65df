#!/usr/bin/env bash
# Installs a wheel in an empty environment, tests it against a source build's command, and checks its types.
#   run.sh WHEEL COMMAND
set -euo pipefail
wheel=$(realpath "$1") command=$(realpath "$2")
cd "$(dirname "$0")/../.."
venv=$(mktemp -d)
trap 'rm -rf "$venv"' EXIT

python3 -m venv "$venv"
install() { "$venv/bin/pip" install --quiet --no-compile "$@"; }
install "$wheel" pytest h5py
# Nothing else is on the path, so neither is Rust.
env -u PYTHONPATH PATH="$venv/bin" SURVNET_SOURCE_BUILD="$command" SURVNET_TOOLS_PATH="$PATH" pytest

install mypy pandas-stubs types-networkx
"$venv/bin/mypy" python/survnet python/tests/typed_use.py
(cd "$venv" && bin/stubtest survnet._native)
