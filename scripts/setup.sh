#!/usr/bin/env bash
# Installs the system packages and Rust, unless MPI and HDF5 are there already.
#   setup.sh [--always] [MORE PACKAGES...]
#   setup.sh --wheel    only what the Python wheel needs, which is neither MPI nor HDF5
set -euo pipefail

packages=(build-essential ca-certificates cmake curl pkg-config libclang-dev libhdf5-dev python3-h5py python3-pandas)
needs="MPI, HDF5, libclang and pkg-config"

has() { command -v "$1" >/dev/null; }
# In the order in which the MPI bindings look. A Cray has neither mpicc nor mpirun.
has_mpi() {
    [[ -n ${MPI_PKG_CONFIG:-}${CRAY_MPICH_DIR:-} ]] || { has "${MPICC:-mpicc}" && has "${MPIRUN:-mpirun}"; }
}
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
    local missing=() package link as_root=()
    local -A chosen
    has apt-get || fail "this is not Debian or Ubuntu; install or load $needs yourself"
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "setup: installing ${missing[*]}" >&2
    # Debian points mpicc and mpirun at the MPI of the highest priority, so a second one could take them over.
    for link in mpi mpirun; do
        chosen[$link]=$(readlink "/etc/alternatives/$link" || true)
    done
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
    for link in "${!chosen[@]}"; do
        if [[ -n ${chosen[$link]} && $(readlink "/etc/alternatives/$link") != "${chosen[$link]}" ]]; then
            "${as_root[@]}" update-alternatives --set "$link" "${chosen[$link]}"
        fi
    done
}

install_rust() { has cargo || curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path; }

if [[ ${1:-} == --wheel ]]; then
    needs="a C++ compiler, libclang, curl and Python with venv"
    if ! { has c++ && has_libclang && python3 -c 'import ensurepip' 2>/dev/null && { has cargo || has curl; }; }; then
        install_packages build-essential ca-certificates curl libclang-dev python3-venv
    fi
    install_rust
elif [[ ${1:-} == --always ]] || ! has_mpi || ! has_hdf5; then
    # An MPI that is there stays the only one, unless all packages are asked for.
    if [[ ${1:-} == --always ]] || ! has_mpi; then
        packages+=(libopenmpi-dev openmpi-bin)
    fi
    install_packages "${packages[@]}" "${@:2}"
    install_rust
else
    has cargo || fail "Rust is missing; load its module, or run 'make packages'"
    has_libclang || fail "libclang is missing, and the MPI bindings need it; load LLVM or set LIBCLANG_PATH, or run 'make packages'"
fi
