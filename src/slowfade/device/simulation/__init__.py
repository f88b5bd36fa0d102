"""Replaying a controller on recorded weather.

Start with `simulate`. Its inputs are described in `device` and `controller`, and its result in
`trace`. `board` and `queue` are its two loops, `scores` turns runs into figures, and `faults` lists
what may go wrong.
"""
