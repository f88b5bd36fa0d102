"""The controllers on offer, each with its tuning.

Start with `goal`, which says what they must achieve, and `choice`, which picks one. `ceilings` fits
a cap or a schedule, `voltage_rule` and `voltage_tuning` make `slowfade_control`, and `policy` is
the paper's method.
"""
