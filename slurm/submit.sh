#!/usr/bin/env bash
# Checks a config, freezes it with its inputs, and submits it as one MPI job or as an array with its merge.
#   slurm/submit.sh [--shards N] CONFIG OUTPUT.h5 [--fresh] [SBATCH OPTIONS] [-- RUN OPTIONS]
# Prints the id of the job whose end means that OUTPUT.h5 is written.
set -euo pipefail
SURVNET_HOME=$(realpath "$(dirname "$0")/..")
export SURVNET_HOME
# shellcheck source=slurm/job.sh
source "$SURVNET_HOME/slurm/job.sh"
# shellcheck source=slurm/options.sh
source "$SURVNET_HOME/slurm/options.sh"

refuse() {
    echo "$*" >&2
    exit 2
}

shards=
if [[ ${1:-} == --shards ]]; then
    shards=${2:-none}
    shift 2 || true
fi
if (($# < 2)) || [[ ! $shards =~ ^([1-9][0-9]*)?$ ]]; then
    refuse "usage: slurm/submit.sh [--shards N] CONFIG OUTPUT.h5 [--fresh] [SBATCH OPTIONS] [-- RUN OPTIONS]"
fi
config=$1 output=$(realpath -m -- "$2")
shift 2
given=() run_options=()
while (($#)) && [[ $1 != -- ]]; do
    if [[ $1 == --fresh ]]; then run_options+=("$1"); else given+=("$1"); fi
    shift
done
run_options+=("${@:2}")

options=() merge=() cluster=() indices='' dependency='' has_tasks=false has_cpus=false
join_values "${given[@]}"
for word in "${words[@]}"; do
    if is_option "$word" array -a; then
        [[ -n $shards ]] || refuse "$word needs --shards N, or every task would run the whole config"
        indices=$(value_of "$word")
        continue
    fi
    options+=("$word")
    ! is_option "$word" dependency -d || dependency=$(value_of "$word")
    ! is_option "$word" "${task_counts[@]}" || has_tasks=true
    ! is_option "$word" "${cpu_counts[@]}" || has_cpus=true
    ! is_option "$word" "${for_merge_too[@]}" || merge+=("$word")
done

# Later options win, but --ntasks beats --nodes wherever it stands. So the user's counts replace the others.
read -ra site <<<"$sbatch_options"
join_values "${site[@]}"
site=("${words[@]}") defaults=() user_has_tasks=$has_tasks
for word in "${site[@]}"; do
    if is_option "$word" "${task_counts[@]}"; then
        has_tasks=true
        ! $user_has_tasks || continue
    fi
    ! is_option "$word" "${cpu_counts[@]}" || has_cpus=true
    defaults+=("$word")
done
if ! $has_tasks; then
    [[ -n $shards ]] || defaults+=(--ntasks=2)
    $has_cpus || defaults+=(--cpus-per-task=2)
fi
for word in "${site[@]}" "${options[@]}"; do
    ! is_option "$word" clusters -M || cluster=("--clusters=$(value_of "$word")")
done

if [[ -n $shards ]]; then
    throttle=
    [[ $indices != *%* ]] || throttle=%${indices#*%} indices=${indices%%\%*}
    limit=$(array_limit "${cluster[@]}")
    ((limit > 0)) || refuse "this site has job arrays turned off; leave out --shards"
    parts=$(split_array "${indices:-0-$((shards - 1))}" "$shards" "$limit") ||
        refuse "--array=$indices must name shards from 0 to $((shards - 1)), as in 3,7 or 0-$((shards - 1))%4"
fi

# The job reads copies, so that an edit made while it waits in the queue does not reach it.
survnet=$(realpath -s "$(command -v "$survnet")") || refuse "survnet is not built; run 'make build', or set SURVNET"
mkdir -p -- "${output%.h5}.jobs"
folder=$(mktemp -du -- "${output%.h5}.jobs/$(date +%Y%m%d-%H%M%S)-XXXX")
mkdir -- "$folder"
trap 'rm -rf -- "$folder"; rmdir --ignore-fail-on-non-empty -- "${output%.h5}.jobs"' EXIT
frozen=$("$survnet" run --no-mpi --output "$output" --freeze "$folder/inputs" "${run_options[@]}" -- "$config")
trap - EXIT

SURVNET=$survnet
for name in SURVNET "${!SURVNET_@}" CRAY_MPICH_DIR; do
    [[ ! -v $name ]] || printf 'export %s=%q\n' "$name" "${!name}"
done >"$folder/settings.sh"

submit() { # LOG SCRIPT [SBATCH OPTIONS] -- ARGUMENTS
    local log=$1 script=$2 own=()
    shift 2
    while [[ $1 != -- ]]; do own+=("$1") && shift; done
    env -u SBATCH_ARRAY_INX sbatch --parsable --output "${folder//%/%%}/$log.log" "${own[@]}" \
        "$SURVNET_HOME/slurm/$script" --settings "$folder/settings.sh" "${@:2}" | cut -d';' -f1
}

if [[ -z $shards ]]; then
    submit run-%j run.sbatch "${defaults[@]}" "${options[@]}" -- "$frozen" "$output" "${run_options[@]}"
    exit
fi

jobs='' after=()
while read -r first tasks; do
    job=$(submit "shard-$first+%a-%A" array.sbatch "${defaults[@]}" "${options[@]}" "${after[@]}" \
        "--array=$tasks$throttle" -- --first "$first" "$frozen" "$output" "$shards" "${run_options[@]}" </dev/null) ||
        # With --wait, sbatch fails when a shard does, and the merge should still name it.
        [[ -n $job ]] || refuse "the shards from $first on were not submitted${jobs:+; the others are jobs ${jobs#:}}"
    jobs+=:$job
    # One array after the other, so that the limit on running tasks holds over all of them.
    if [[ -n $throttle ]]; then
        [[ $dependency != *'?'* ]] || dependency=
        after=("--dependency=${dependency:+$dependency,}afterany:$job")
    fi
done <<<"$parts"

read -ra own_options <<<"$merge_options"
replace=()
for word in "${run_options[@]}"; do
    [[ $word != --fresh && $word != --force ]] || replace=(--force)
done
defaults=(--ntasks=1)
for word in "${site[@]}"; do
    is_option "$word" "${task_counts[@]}" "${cpu_counts[@]}" || defaults+=("$word")
done
submit merge-%j merge.sbatch "${defaults[@]}" "${merge[@]}" "${own_options[@]}" "--dependency=afterany$jobs" -- \
    "$output" "$shards" "${replace[@]}"
