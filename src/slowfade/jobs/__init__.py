"""What Snakemake needs around the computations: jobs, provenance, documents and grids.

Start with `job`, which runs a plain function as a rule, in a process from `worker`.
"""
