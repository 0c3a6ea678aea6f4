# Each rule asks for memory and time in proportion to its data (see ../../commands.smk), and for
# twice as much at each retry.
executor: slurm
jobs: 50
retries: 2
latency-wait: 60
# default-resources:
#   slurm_account: my-lab
#   slurm_partition: short
