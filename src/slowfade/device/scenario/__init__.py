"""The design scenario: a device in an engineer's units, its logs and its target.

Start with `schema`, which lists its sections and checks them against each other. Nothing here
imports a numerical library, so that a mistake is reported at once.
"""
