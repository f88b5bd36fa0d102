"""From a table's columns to energy in time. Start with `trace`.

`choice` picks the column, and `readings` reads the `rows` that belong to it. `intervals` and
`slots` then turn the trace into energy.
"""
