#!/usr/bin/env bash
# One hybrid MPI job, which stops before its time limit and requeues itself.
#   sbatch [SBATCH OPTIONS] slurm/run.sbatch CONFIG OUTPUT.h5 [RUN OPTIONS]
#SBATCH --job-name=survnet
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=%x-%j.log
set -euo pipefail
# This script runs as a spooled copy, so its own path does not lead to the project.
export SURVNET_HOME=${SURVNET_HOME:-$SLURM_SUBMIT_DIR}
# shellcheck source=slurm/job.sh
source "$SURVNET_HOME/slurm/job.sh"

read -ra launch <<<"$launcher"
run_and_requeue "${launch[@]}" "$survnet" run "${1:?a config}" --output "${2:?an output file}" --threads "$threads" "${@:3}"
