#!/usr/bin/env bash
# Runs a config under mpirun and makes its report, or submits it to Slurm. Repeating the command resumes.
#   jobs/launch.sh CONFIG [RUN OPTIONS]
#   jobs/launch.sh CONFIG --slurm [--shards N] [SBATCH OPTIONS]
# The results go to out/NAME.h5. RANKS sets the ranks on a workstation; the default is one for each core.
set -euo pipefail
SURVNET_HOME=$(realpath "$(dirname "$0")/..")
# shellcheck source=slurm/site.sh
source "$SURVNET_HOME/slurm/site.sh"

config=${1:?a config}
output=out/$(basename "$config" .toml).h5
mkdir -p out
if [[ ${2:-} == --slurm && ${3:-} == --shards ]]; then
    exec "$SURVNET_HOME/slurm/submit.sh" --shards "${4:-none}" "$config" "$output" "${@:5}"
elif [[ ${2:-} == --slurm ]]; then
    exec "$SURVNET_HOME/slurm/submit.sh" "$config" "$output" "${@:3}"
fi
mpirun ${RANKS:+-n "$RANKS"} --bind-to none "$survnet" run "$config" --output "$output" "${@:2}"
[[ ! -e $output ]] || "$survnet" report "$output"
