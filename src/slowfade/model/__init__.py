"""The paper's system as a decision process, with Millner's law as one of its figures.

Start with `system`, which has the public classes. `dynamics` says what one slot does, `matrices`
tabulates that, and `averages` turns the costs into figures.
"""
