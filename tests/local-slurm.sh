#!/usr/bin/env bash
# A one-node Slurm on loopback, with a munged of its own, that lives until standard input closes.
#   local-slurm.sh FOLDER CONTROLLER_PORT NODE_PORT
# Prints "ready" once it takes jobs. Clients need SLURM_CONF=FOLDER/slurm.conf. It must run as root.
set -euo pipefail
folder=$1 host=$(hostname -s) daemons=()
export SLURM_CONF=$folder/slurm.conf PATH=$PATH:/usr/sbin

mkdir -p "$folder/state" "$folder/spool" "$folder/tmp"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$2
SlurmdPort=$3
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket,cred_expire=10
SlurmUser=root
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdLogFile=$folder/steps.log
TmpFS=$folder/tmp
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
MaxArraySize=4
# Open MPI names its shared memory after the job, so clusters that run side by side need ids of their own.
FirstJobId=$(($2 * 100))
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

start() {
    "$@" >"$folder/$1.log" 2>&1 </dev/null &
    daemons+=($!)
}

await() {
    for _ in {1..300}; do
        "$@" && return
        sleep 0.2
    done
    tail "$folder"/*.log >&2
    return 1
}

is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
has_no_jobs() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

stop() {
    timeout 10 scancel --user root 2>/dev/null && await has_no_jobs
    kill "${daemons[@]}"
    wait
}
trap 'stop || true' EXIT

(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
start munged --foreground --force --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
    --pid-file "$folder/munged.pid" --seed-file "$folder/munged.seed"
await test -S "$folder/munge.socket"
start slurmctld -D
start slurmd -D -N "$host"
await is_idle
echo ready
cat >/dev/null
