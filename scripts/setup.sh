#!/usr/bin/env bash
# Installs the system packages and Rust, unless MPI and HDF5 are there already.
#   setup.sh [--always] [MORE PACKAGES...]
set -euo pipefail

packages=(build-essential ca-certificates cmake curl pkg-config libclang-dev libopenmpi-dev openmpi-bin libhdf5-dev
    python3-h5py python3-pandas)

has() { command -v "$1" >/dev/null; }
has_mpi() { has mpicc && has mpirun; }
has_hdf5() { [[ -n ${HDF5_DIR:-} ]] || pkg-config --exists hdf5 2>/dev/null; }

has_libclang() {
    local IFS=: folder
    [[ -n ${LIBCLANG_PATH:-} ]] || has llvm-config && return
    for folder in ${LD_LIBRARY_PATH:-} /usr/lib /usr/lib64 /usr/lib/*-linux-gnu /usr/lib/llvm-*/lib /usr/local/lib; do
        compgen -G "$folder/libclang[.-]*so*" >/dev/null && return
    done
    return 1
}

fail() {
    echo "setup: $*" >&2
    exit 1
}

install_packages() {
    local missing=() package as_root=()
    has apt-get || fail "this is not Debian or Ubuntu; install or load MPI, HDF5, libclang and pkg-config yourself"
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "setup: installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

if [[ ${1:-} == --always ]] || ! has_mpi || ! has_hdf5; then
    install_packages "${packages[@]}" "${@:2}"
    has cargo || curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path
else
    has cargo || fail "Rust is missing; load its module, or run 'make packages'"
    has_libclang || fail "libclang is missing, and the MPI bindings need it; load LLVM or set LIBCLANG_PATH, or run 'make packages'"
fi
