# shellcheck shell=bash
# What the batch scripts share.

# shellcheck source=slurm/site.sh
source "$SURVNET_HOME/slurm/site.sh"

if [[ -n $modules ]]; then
    read -ra module_list <<<"$modules"
    module load "${module_list[@]}"
fi

# In Slurm 22.05, srun does not inherit --cpus-per-task.
threads=${SLURM_CPUS_PER_TASK:-1}
export SRUN_CPUS_PER_TASK=$threads

shard_file() { # OUTPUT INDEX COUNT
    printf '%s.shard-%s-of-%s.h5' "${1%.h5}" "$2" "$3"
}

# Runs a command, and puts the job back in the queue if it stops early.
run_and_requeue() {
    local status=0 is_cancelled=false child=
    # Slurm signals only this shell, which acts on a signal only while it waits.
    trap 'kill -USR1 "$child" 2>/dev/null || true' USR1
    trap 'is_cancelled=true; kill -USR1 "$child" 2>/dev/null || true' TERM
    "$@" &
    child=$!
    # A signal ends the wait early, so wait again for the real status.
    while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
    wait "$child" || status=$?

    # After TERM the job was cancelled, or Slurm requeues it itself.
    if ((status == 75)) && ! $is_cancelled; then
        if ((${SLURM_RESTART_COUNT:-0} < max_restarts)); then
            echo "requeueing job $SLURM_JOB_ID" >&2
            scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
        else
            echo "not requeued after $max_restarts restarts; submit the job again to resume" >&2
        fi
    fi
    return "$status"
}
