"""Delay against battery life, for the direct bound and for its rivals."""
