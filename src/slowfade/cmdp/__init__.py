"""Constrained Markov decision processes under long-run average costs.

This package knows nothing of batteries. Start with `problem`, then `linear_program`, which states
the mathematics. `fast` solves the same program, `certificate` checks either answer, and `repair`
makes a policy of it.
"""
