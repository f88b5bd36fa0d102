"""The energy-harvesting system: what one slot does, and the decision process it makes."""
