"""Reading users' harvest, load, weather and battery logs.

    bytes or pandas object -> Table -> Readings -> Trace -> Intervals -> Slots

Start with `sources`, which opens a file, and then `values.trace`. `options` holds all that a user
can say about a file, and `providers` what is known of particular exports. Where neither settles
what the numbers are, `sunlight`, `temperature` and `battery` test them against physics.
"""
