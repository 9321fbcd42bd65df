#!/usr/bin/env bash
# Joins an array's shards, or names those that are missing.
#   sbatch --dependency=afterany:ARRAY_JOB slurm/merge.sbatch OUTPUT.h5 SHARDS
#SBATCH --job-name=survnet-merge
#SBATCH --ntasks=1
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
set -euo pipefail
# This script runs as a spooled copy, so its own path does not lead to the project.
export SURVNET_HOME=${SURVNET_HOME:-$SLURM_SUBMIT_DIR}
# shellcheck source=slurm/job.sh
source "$SURVNET_HOME/slurm/job.sh"

output=${1:?an output file} count=${2:?the number of shards} shards=()
for ((index = 0; index < count; index++)); do
    shards+=("$(shard_file "$output" "$index" "$count")")
done
"$survnet" merge --output "$output" -- "${shards[@]}"
