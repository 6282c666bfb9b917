#!/usr/bin/env bash
# Starts a private Slurm of one node on loopback, runs a study on it as a job array, and checks that
# the merged shards are what one process gives. Needs root, and leaves nothing running.
#
#   [LOTSTREAM=path/to/lotstream] slurm/one-node.sh [STUDY.ron] [SHARDS]
set -euo pipefail
here=$(realpath "$(dirname "$0")")
study=$(realpath "${1:-$here/../studies/small.ron}")
shards=${2:-3}
LOTSTREAM=$(realpath "$(command -v "${LOTSTREAM:-lotstream}")")
"$here/../.ci/install" slurmctld:slurm-wlm munged:munge

scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
cd "$scratch"
mkdir state spool
export LOTSTREAM SLURM_CONF=$scratch/slurm.conf

cat >slurm.conf <<CONF
ClusterName=lotstream
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=local Nodes=localhost Default=YES State=UP
CONF

# Waits up to 30 s for a command to succeed, and shows the daemons' logs if it does not.
eventually() {
    for _ in $(seq 60); do
        "$@" >/dev/null 2>&1 && return
        sleep 0.5
    done
    tail ./*.log >&2
    echo "Slurm did not start." >&2
    return 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }

mungekey --create --keyfile munge.key
munged --foreground --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munged.pid" --seed-file "$scratch/munge.seed" 2>munged.log &
eventually test -S munge.socket
slurmctld -D 2>slurmctld.log &
slurmd -D -N localhost 2>slurmd.log &
eventually node_is_idle

sbatch --wait --array="1-$shards" "$here/study.sbatch" "$study" shards || { tail lotstream-*.log >&2; exit 1; }
cat lotstream-*.log
"$LOTSTREAM" experiment "$study" --dir shards --merge >/dev/null
"$LOTSTREAM" experiment "$study" --dir whole >/dev/null
# The last two columns are times.
diff <(sed 's/,[^,]*,[^,]*$//' shards/runs.csv) <(sed 's/,[^,]*,[^,]*$//' whole/runs.csv)
echo "$shards shards on Slurm gave the same runs as one process."
