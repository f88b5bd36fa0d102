"""A battery's log, read as a state of charge. Start with `log`.

`columns` chooses the column, and `reading` reads it, setting aside the `marks` that are no
readings. `meaning` decides whether the rest are a gauge's charge or a `voltage`.
"""
