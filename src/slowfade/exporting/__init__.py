"""A policy in a form that a device or another program can use: JSON, CSV or a C header."""
