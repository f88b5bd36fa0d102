"""From a scenario and its bounds to a certified policy."""
