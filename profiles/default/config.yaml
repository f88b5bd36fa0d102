# Makes plain `snakemake` work.
cores: all
scheduler: greedy
# The rules start their own processes, which is quicker than a new Snakemake for each.
force-use-threads: true
show-failed-logs: true
# A killed run resumes with the same command. The workflow takes a lock of its own, which dies with it.
rerun-incomplete: true
nolock: true
