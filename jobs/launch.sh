#!/usr/bin/env bash
# Runs a config under mpirun and makes its report, or submits it to Slurm. Repeating the command resumes.
#   jobs/launch.sh CONFIG [RUN OPTIONS]
#   jobs/launch.sh CONFIG --slurm [--shards N] [--fresh] [SBATCH OPTIONS] [-- RUN OPTIONS]
# The results go to out/NAME.h5. RANKS sets the ranks on a workstation; the default is one for each core.
set -euo pipefail
SURVNET_HOME=$(realpath "$(dirname "$0")/..")
# shellcheck source=slurm/job.sh
source "$SURVNET_HOME/slurm/job.sh"

config=${1:?a config}
output=out/$(basename "$config" .toml).h5
mkdir -p out
if [[ ${2:-} == --slurm && ${3:-} == --shards ]]; then
    exec "$SURVNET_HOME/slurm/submit.sh" --shards "${4:-none}" "$config" "$output" "${@:5}"
elif [[ ${2:-} == --slurm ]]; then
    exec "$SURVNET_HOME/slurm/submit.sh" "$config" "$output" "${@:3}"
fi
status=0 outcome=$output.outcome-$$
"$SURVNET_HOME/scripts/mpirun.sh" "${RANKS:-}" "$survnet" run "$config" --output "$output" --outcome "$outcome" \
    "${@:2}" || status=$?
read_outcome "$outcome"
report_if_written "$status" "$output"
exit "$status"
