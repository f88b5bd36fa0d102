"""The `Design`: all that is found out about one device, each part when it is first asked for.

Start with `base`, which lists the parts. `always_on` and `waiting` compute them for the two kinds
of device. `answer`, the verdicts and `remarks` put them into words.
"""
