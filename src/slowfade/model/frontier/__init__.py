"""Delay against battery life, for life targets and their rivals. Start with `command`."""
