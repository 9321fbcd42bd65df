#!/usr/bin/env bash
# Checks a config, freezes it, and submits it as one MPI job or as an array with its merge.
#   slurm/submit.sh [--shards N] CONFIG OUTPUT.h5 [SBATCH OPTIONS]
# Prints the id of the job whose end means that OUTPUT.h5 is written.
set -euo pipefail
SURVNET_HOME=$(realpath "$(dirname "$0")/..")
export SURVNET_HOME
# shellcheck source=slurm/job.sh
source "$SURVNET_HOME/slurm/job.sh"

shards=
if [[ ${1:-} == --shards ]]; then
    shards=${2:-none}
    shift 2 || true
fi
if (($# < 2)) || [[ ! $shards =~ ^([1-9][0-9]*)?$ ]]; then
    echo "usage: slurm/submit.sh [--shards N] CONFIG OUTPUT.h5 [SBATCH OPTIONS]" >&2
    exit 2
fi
config=$(realpath -- "$1") output=$(realpath -m -- "$2")
shift 2
mkdir -p -- "$(dirname "$output")"
"$survnet" run "$config" --output "$output" --dry-run >&2

# The job reads a copy, so that an edit made while it waits in the queue does not reach it.
folder=${output%.h5}.jobs/$(cksum <"$config" | cut -d' ' -f1)
mkdir -p -- "$folder"
cp -- "$config" "$folder/"
frozen=$folder/$(basename "$config")
inputs=(--data-dir "$(dirname "$config")")

read -ra site_options <<<"$sbatch_options"
submit() { # LOG NAME, then the arguments of sbatch
    sbatch --parsable "${site_options[@]}" --output "${folder//%/%%}/$1.log" "${@:2}" | cut -d';' -f1
}
if [[ -z $shards ]]; then
    submit run-%j "$@" "$SURVNET_HOME/slurm/run.sbatch" "$frozen" "$output" "${inputs[@]}"
else
    array=$(submit shard-%A-%a --array "0-$((shards - 1))" "$@" "$SURVNET_HOME/slurm/array.sbatch" "$frozen" "$output" "$shards" "${inputs[@]}")
    submit merge-%j --dependency "afterany:$array" "$@" "$SURVNET_HOME/slurm/merge.sbatch" "$output" "$shards"
fi
