"""What the Snakemake workflow needs around the computations: jobs, documents and provenance."""
