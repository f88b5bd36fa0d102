# Makes plain `snakemake` work, and resume after a kill.
cores: all
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
