# Bootstraps, simulations and MCMC go to Slurm. Rules marked `localrule` stay on this machine.
executor: slurm
jobs: 100
# By this prefix, its user and its folder, a run knows the jobs that a killed one has left.
slurm-jobname-prefix: sealamprey
latency-wait: 60
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5
# Without software-deployment, jobs start the `python` on the PATH, which `sealamprey run` sets.
shared-fs-usage: [persistence, input-output, sources, source-cache, storage-local-copies]
