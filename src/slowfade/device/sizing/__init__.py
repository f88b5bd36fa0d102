"""What to buy or change, each tried by replay. Start with `supply`, then `kit` and `changes`."""
