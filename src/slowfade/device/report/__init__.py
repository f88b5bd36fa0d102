"""A design for people to read. Start with `tables`, which `terminal` and `html` both show."""
