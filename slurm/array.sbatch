#!/usr/bin/env bash
# One shard for each array task. SHARDS is given apart from --array, so that single shards can be submitted again.
#   sbatch --array=0-7 slurm/array.sbatch CONFIG OUTPUT.h5 SHARDS [RUN OPTIONS]
#SBATCH --job-name=survnet-shard
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=%x-%A-%a.log
set -euo pipefail
# This script runs as a spooled copy, so its own path does not lead to the project.
export SURVNET_HOME=${SURVNET_HOME:-$SLURM_SUBMIT_DIR}
# shellcheck source=slurm/job.sh
source "$SURVNET_HOME/slurm/job.sh"

index=${SLURM_ARRAY_TASK_ID:?submit this script with --array} count=${3:?the number of shards}
run_and_requeue "$survnet" run "$1" --shard "$index/$count" --output "$(shard_file "$2" "$index" "$count")" \
    --threads "$threads" "${@:4}"
