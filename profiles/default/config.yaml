# Makes plain `snakemake` work.
cores: all
scheduler: greedy
show-failed-logs: true
# A killed run resumes with the same command. Its lock would outlive it, and outputs are atomic.
rerun-incomplete: true
nolock: true
