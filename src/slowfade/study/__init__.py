"""The replication's computations: plain functions from parameters and tables to named tables."""
