# Paths are relative to the folder that Snakemake runs in. config.schema.yaml lists every key.
probes: bladder/probes.tsv
samples: bladder/samples.tsv
group_by: stage
genome: hg17
out: results
