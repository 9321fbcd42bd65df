#!/usr/bin/env bash
# Builds the Python wheel into dist/, in place of any earlier one.
#   wheel.sh [--quick]
# --quick builds an unoptimised one without HiGHS, for the tests, into target/quick-wheel/.
set -euo pipefail
cd "$(dirname "$0")/.."
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
tools=$target/wheel-tools

# With HDF5_DIR the wheel would depend on this machine's HDF5.
unset HDF5_DIR HDF5_VERSION CMAKE_TOOLCHAIN_FILE
if [[ ${1:-} == --quick ]]; then
    folder=$target/quick-wheel options=(--profile dev --config "$PWD/.ci/quick-wheel.toml")
    export CMAKE_TOOLCHAIN_FILE=$PWD/.ci/quick-hdf5.cmake
else
    folder=dist options=(--release --features highs)
fi

scripts/setup.sh --wheel
"$tools/bin/pip" --version >/dev/null 2>&1 || python3 -m venv --clear "$tools"
# HDF5 needs a newer cmake than Debian 12 has.
"$tools/bin/pip" install --quiet 'maturin>=1.9.4,<2' 'cmake>=3.26'
rm -rf "$tools/built"
PATH=$tools/bin:$PATH:$HOME/.cargo/bin \
    maturin build --locked --features static-hdf5 --auditwheel check --out "$tools/built" "${options[@]}"
mkdir -p "$folder"
rm -f "$folder"/survnet-*.whl
mv "$tools"/built/*.whl "$folder"
ls "$folder"/survnet-*.whl
