#!/bin/bash
# One SLURM job for each chromosome, then a merge, without Snakemake.
#   cghseg compile
#   cghseg prepare probes.tsv --samples samples.tsv --group-by stage --method joint -o prepared
#   bash job_array.sh prepared results
set -euo pipefail
export PREPARED=$1 OUT=$2

array=$(sbatch --parsable --array="1-$(grep -c '' "$PREPARED/chromosomes.txt")" --mem=2G --time=15 <<'JOB'
#!/bin/bash
chrom=$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$PREPARED/chromosomes.txt")
cghseg run "$PREPARED" --chrom="$chrom" --segments-only --no-smoothed-tsv -o "$OUT/parts/$SLURM_ARRAY_TASK_ID"
JOB
)

sbatch --dependency="afterok:${array%%;*}" --mem=6G --time=15 <<'JOB'
#!/bin/bash
cghseg merge "$OUT"/parts/* -o "$OUT/result"
JOB
