#!/usr/bin/env bash
# One shard of a study for each task of a job array. The folder must be one that all nodes share.
#
#   sbatch --array=1-8 slurm/study.sbatch STUDY.ron FOLDER
#   lotstream experiment STUDY.ron --dir FOLDER --merge
#
# To run some shards again, say how many there are in all: SHARDS=8 sbatch --array=3,5 ...
#SBATCH --job-name=lotstream
#SBATCH --cpus-per-task=1
#SBATCH --output=lotstream-%A-%a.log
#SBATCH --requeue
set -euo pipefail
study=${1:?give the study file}
folder=${2:?give the folder for its runs}
: "${SLURM_ARRAY_TASK_ID:?submit this with --array=1-N}"

exec "${LOTSTREAM:-lotstream}" experiment "$study" --dir "$folder" \
    --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --threads "${SLURM_CPUS_PER_TASK:-1}"
