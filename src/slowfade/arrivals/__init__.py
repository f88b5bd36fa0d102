"""Markov sources of harvest and load."""
