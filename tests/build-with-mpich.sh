#!/usr/bin/env bash
# Builds survnet with Debian's MPICH beside the usual build, and prints its path.
#   build-with-mpich.sh TARGET_FOLDER [CARGO OPTIONS]
# The compiled dependencies are shared. Other profile settings give the MPI bindings and survnet files of their own.
set -euo pipefail
cd "$(dirname "$0")/.."
# The example brings in the features that the tests' dependencies were compiled with.
env -u MPI_PKG_CONFIG -u CRAY_MPICH_DIR MPICC=mpicc.mpich CARGO_BUILD_BUILD_DIR="$1" CARGO_TARGET_DIR="$1/mpich" \
    cargo build --quiet --locked --bin survnet --example design "${@:2}" \
    --config profile.dev.package.mpi-sys.opt-level=1 --config profile.dev.package.survnet.opt-level=0
echo "$1/mpich/debug/survnet"
