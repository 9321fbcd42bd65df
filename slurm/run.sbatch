#!/usr/bin/env bash
# One hybrid MPI job, which stops before its time limit, requeues itself, and ends with a report.
#   sbatch --ntasks 16 --cpus-per-task 8 slurm/run.sbatch CONFIG OUTPUT.h5 [RUN OPTIONS]
# It asks for no tasks itself, since --ntasks here would override a user's --nodes and --ntasks-per-node.
#SBATCH --job-name=survnet
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=%x-%j.log
set -euo pipefail
# submit.sh passes its settings in a file, since a site may give jobs no environment.
# shellcheck source=/dev/null
[[ ${1:-} != --settings ]] || { source "$2" && shift 2; }
# This script runs as a spooled copy, so its own path does not lead to the project.
# shellcheck source=slurm/job.sh
source "${SURVNET_HOME:=$SLURM_SUBMIT_DIR}/slurm/job.sh"

status=0
run_and_requeue "${1:?a config}" "${2:?an output file}" "${@:3}" || status=$?
report_if_written "$status" "$2" || echo "the results are written, but their report is not" >&2
exit "$status"
