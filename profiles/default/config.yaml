# Snakemake takes these options for this workflow, whether or not `sealamprey run` calls it.
# A rule only hands its job to a worker, so it needs no process of its own.
force-use-threads: true
# A rule's params hold the hash of its settings, its code and the names of its inputs.
rerun-triggers: [mtime, params]
# An input that is newer, but has the same checksum, rebuilds nothing.
max-checksum-file-size: 200MB
rerun-incomplete: true
scheduler: greedy
