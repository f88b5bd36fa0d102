"""Seeded simulation of a policy, on sampled or on recorded arrivals."""
