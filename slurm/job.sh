# shellcheck shell=bash
# What the batch scripts share.

# shellcheck source=slurm/site.sh
source "$SURVNET_HOME/slurm/site.sh"

if [[ -n $modules ]]; then
    read -ra module_list <<<"$modules"
    # A job that is given no environment has no `module` either. Neither it nor the profile is written for `set -eu`.
    set +eu
    # shellcheck source=/dev/null
    command -v module >/dev/null || source /etc/profile
    module load "${module_list[@]}" || exit
    set -eu
    # A module may have brought a Cray's MPI.
    # shellcheck source=slurm/site.sh
    source "$SURVNET_HOME/slurm/site.sh"
fi

shard_file() { # OUTPUT INDEX COUNT
    printf '%s.shard-%s-of-%s.h5' "${1%.h5}" "$2" "$3"
}

# Status 1 may only mean that a threshold was missed or a task failed, and the report then says so.
report_if_written() { # STATUS OUTPUT
    if (($1 <= 1)) && [[ -s $2 && ! -e $2.journal ]]; then
        "$survnet" report "$2"
    fi
}

# Sets `command` to the words that start survnet on all of the job's tasks.
build_command() { # CONFIG OUTPUT [RUN OPTIONS]
    local option threads=${SLURM_CPUS_PER_TASK:-} tasks_here=1
    # Where no tasks were asked for, srun starts one on each node, whatever SLURM_TASKS_PER_NODE says.
    # That reads like "4(x2),3", and its first count is this node's.
    [[ -z ${SLURM_NTASKS:-}${SLURM_NTASKS_PER_NODE:-} ]] || tasks_here=${SLURM_TASKS_PER_NODE:-1}
    tasks_here=${tasks_here%%[^0-9]*}
    command=()
    if ((tasks_here > 1 || ${SLURM_JOB_NUM_NODES:-1} > 1)); then
        read -ra command <<<"$launcher"
        # In Slurm 22.05, srun does not inherit --cpus-per-task. SRUN_CPUS_PER_TASK would reach mpirun's daemons too.
        [[ ${command[0]##*/} != srun || -z $threads ]] || command=("${command[0]}" -c "$threads" "${command[@]:1}")
    fi
    command+=("$survnet" run "$1" --output "$2")
    [[ -n $threads ]] || threads=$((${SLURM_CPUS_ON_NODE:-1} / tasks_here))
    for option in "${@:3}"; do
        [[ ${option%%=*} != --threads ]] || threads=
        # A requeued job has the same arguments, and must not drop its own work.
        [[ $option == --fresh && ${SLURM_RESTART_COUNT:-0} != 0 ]] || command+=("$option")
    done
    [[ -z $threads ]] || command+=(--threads "$((threads > 0 ? threads : 1))")
}

requeue() { # HAS_ADVANCED
    if [[ $1 == 0 ]]; then
        echo "not requeued, since this start finished no task; submit the job again with a longer --time" >&2
    elif ((${SLURM_RESTART_COUNT:-0} >= max_restarts)); then
        echo "not requeued after $max_restarts restarts; submit the job again to resume" >&2
    else
        echo "requeueing job $SLURM_JOB_ID" >&2
        scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
    fi
}

# Rank 0 writes how the run ended, since a launcher that had to kill a silent rank reports only that.
read_outcome() { # FILE; sets `status` and `has_advanced`
    if [[ -s $1 ]]; then
        read -r status has_advanced <"$1"
    fi
    rm -f -- "$1"
}

# A launcher may wait for ever for a node that does not answer.
end_if_stuck() { # LAUNCHER OUTCOME
    local seconds=0
    while sleep 1 && kill -0 "$1"; do
        [[ ! -s $2 ]] || ((++seconds < 30)) || kill "-$((seconds < 35 ? 15 : 9))" "$1"
    done 2>/dev/null
}

# Runs survnet, and puts the job back in the queue if it stops early.
run_and_requeue() { # CONFIG OUTPUT [RUN OPTIONS]
    local status=0 has_advanced=unknown is_cancelled=false child='' command
    local outcome=$2.outcome-$SLURM_JOB_ID-${SLURM_RESTART_COUNT:-0}
    # Slurm signals only this shell, which acts on a signal only while it waits.
    trap 'kill -USR1 "$child" 2>/dev/null || true' USR1
    trap 'is_cancelled=true; kill -USR1 "$child" 2>/dev/null || true' TERM
    build_command "$@" --outcome "$outcome"
    # After --export=NONE, srun would not pass the modules' variables on to the ranks.
    SLURM_EXPORT_ENV=ALL "${command[@]}" &
    child=$!
    end_if_stuck "$child" "$outcome" &
    # A signal ends the wait early, so wait again for the real status.
    while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
    wait "$child" || status=$?
    read_outcome "$outcome"

    # After TERM the job was cancelled, or Slurm requeues it itself.
    if ((status == 75)) && ! $is_cancelled; then
        requeue "$has_advanced"
    fi
    return "$status"
}
