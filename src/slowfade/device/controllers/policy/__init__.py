"""The paper's method, for work that can wait: chains fitted to its logs, and their optimal policy.

Start with `training`. `system` builds the model, `lagrangian` solves it, and `lookup` makes tables.
"""
