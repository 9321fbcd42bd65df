#!/usr/bin/env bash
# Starts a command on this machine with Open MPI's or MPICH's launcher, whose options differ.
#   mpirun.sh RANKS COMMAND...
# An empty RANKS gives one for each core. MPIRUN names the launcher, where it is not `mpirun`.
set -euo pipefail
launcher=${MPIRUN:-mpirun} ranks=$1
shift

if ! command -v "$launcher" >/dev/null; then
    [[ -z ${MPIRUN:-} ]] || { echo "MPIRUN names $MPIRUN, which is not installed" >&2 && exit 2; }
    echo "note: there is no mpirun here, as on a Cray, so this runs as one process; submit to Slurm for more" >&2
    exec "$@"
fi
# Open MPI binds each rank to one core, and refuses more ranks than cores. MPICH does neither.
if [[ $("$launcher" --version 2>&1 || true) =~ Open\ ?(MPI|RTE) ]]; then
    exec "$launcher" ${ranks:+-n "$ranks" --oversubscribe} --bind-to none "$@"
fi
exec "$launcher" -n "${ranks:-$(nproc)}" "$@"
