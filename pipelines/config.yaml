# Paths are relative to the folder that Snakemake runs in. config.schema.yaml lists every key.
probes: bladder/probes.tsv
samples: bladder/samples.tsv
group_by: stage
method: joint # or dynmkw, for the method as published; or refined, which is the default
genome: hg17
out: results
