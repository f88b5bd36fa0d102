"""Battery-aging-aware control of energy-harvesting systems."""
