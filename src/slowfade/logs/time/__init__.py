"""The times of a log's rows. Start with `times`.

`time_columns` finds the columns. `stamps` cuts written ones into fields, and `dates` makes times of
those. Then `zones` places the times, and `instants` finds where readings are missing.
"""
