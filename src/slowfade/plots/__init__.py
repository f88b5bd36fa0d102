"""Figures. They draw stored results and compute nothing."""
