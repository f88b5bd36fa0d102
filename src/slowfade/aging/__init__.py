"""Capacity fade. Each law in `laws.LAWS` turns a state-of-charge trace into fade and life."""
