#!/usr/bin/env bash
# Run a small study through a real one-node Slurm and compare its tables with a local run's.
# Needs root, .venv, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail

# In a network namespace of its own, the cluster has no interface but loopback.
if [[ ${1:-} != --isolated ]]; then
    exec unshare --net -- bash "$0" --isolated
fi
ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, for which 127.0.0.1 alone does not count as IPv4.
ip address add 127.0.0.2/8 dev lo

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
chmod 755 "$work"
export PATH=$root/.venv/bin:$PATH SLURM_CONF=$work/slurm.conf
daemons=()

stop() {
    local status=$?
    if ((${#daemons[@]})); then
        timeout 10 scancel --partition main || true
        kill "${daemons[@]}" || true
        wait
    fi
    if ((status)); then echo "Failed: see $work" >&2; else rm -rf "$work"; fi
}
trap stop EXIT
trap 'exit 130' INT TERM

node=$(hostname --short)
mkdir "$work"/{bin,state,spool}
cat >"$SLURM_CONF" <<CONF
ClusterName=wearlab
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
JobCompType=jobcomp/filetxt
JobCompLoc=$work/completed
MinJobAge=3600
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=32000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

# Inside a job the plugin clears every SLURM_ variable, so srun would not find this cluster.
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$work/bin/srun"
chmod +x "$work/bin/srun"
export PATH=$work/bin:$PATH

mungekey --create --keyfile "$work/munge.key"
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munged.seed" &>"$work/munged.log" &
daemons+=($!)
timeout 10 bash -c 'until [[ -S $0 ]]; do sleep 0.2; done' "$work/munge.socket"
slurmctld -D &>"$work/slurmctld.log" &
daemons+=($!)
slurmd -D -N "$node" &>"$work/slurmd.log" &
daemons+=($!)
timeout 60 bash -c 'until [[ $(sinfo --noheader --format %t) == idle ]]; do sleep 1; done'

run() {
    PYTHONPATH=$root/tests python -c \
        'import own_study, pathlib, sys; own_study.write_own_study(pathlib.Path(sys.argv[1]))' "$1"
    (cd "$1" && wearlab run --quiet rules "${@:2}")
}
# This cluster has no accounting database for sacct to ask.
run "$work/cluster" --profile slurm --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2
run "$work/local"

squeue --states all --Format JobID:6,State:12,NumCPUs:6,MinMemory:12,TimeLimit:12,Comment:60
states=$(squeue --states all --noheader --format %T | sort -u)
[[ $states == COMPLETED ]]
diff -r "$work"/{local,cluster}/results/mine/tables
echo "The $(find "$work/local/results/mine/tables" -type f | wc -l) table files are identical."
