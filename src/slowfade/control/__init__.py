"""Any finite decision process as a user states it, and the way from there to a certified policy.

This package knows nothing of batteries. Start with `process`, which has the public classes.
`inputs` checks what they are given, and `controller` solves them.
"""
