#!/usr/bin/env bash
# Joins an array's shards and makes their report, or names those that are missing.
#   sbatch --dependency=afterany:ARRAY_JOB slurm/merge.sbatch OUTPUT.h5 SHARDS [MERGE OPTIONS]
#SBATCH --job-name=survnet-merge
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
set -euo pipefail
# submit.sh passes its settings in a file, since a site may give jobs no environment.
# shellcheck source=/dev/null
[[ ${1:-} != --settings ]] || { source "$2" && shift 2; }
# This script runs as a spooled copy, so its own path does not lead to the project.
# shellcheck source=slurm/job.sh
source "${SURVNET_HOME:=$SLURM_SUBMIT_DIR}/slurm/job.sh"

output=$(realpath -m -- "${1:?an output file}") count=${2:?the number of shards} shards=() status=0
survnet=$(realpath -s "$(command -v "$survnet")")
# Short names, so that tens of thousands fit on one command line.
cd "$(dirname "$output")"
for ((index = 0; index < count; index++)); do
    shards+=("$(shard_file "${output##*/}" "$index" "$count")")
done
"$survnet" merge --output "$output" "${@:3}" -- "${shards[@]}" || status=$?
report_if_written "$status" "$output" || echo "the results are written, but their report is not" >&2
exit "$status"
