#!/usr/bin/env bash
# One shard for each array task. SHARDS is given apart from --array, so that single shards can be submitted again.
#   sbatch --array=0-7 slurm/array.sbatch [--first N] CONFIG OUTPUT.h5 SHARDS [RUN OPTIONS]
# Task 0 computes shard N, which lets shards have higher numbers than the site allows in an array.
#SBATCH --job-name=survnet-shard
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=%x-%A-%a.log
set -euo pipefail
# submit.sh passes its settings in a file, since a site may give jobs no environment.
# shellcheck source=/dev/null
[[ ${1:-} != --settings ]] || { source "$2" && shift 2; }
# This script runs as a spooled copy, so its own path does not lead to the project.
# shellcheck source=slurm/job.sh
source "${SURVNET_HOME:=$SLURM_SUBMIT_DIR}/slurm/job.sh"

first=0
[[ ${1:-} != --first ]] || { first=$2 && shift 2; }
index=$((first + ${SLURM_ARRAY_TASK_ID:?submit this script with --array})) count=${3:?the number of shards}
run_and_requeue "$1" "$(shard_file "$2" "$index" "$count")" --shard "$index/$count" "${@:4}"
