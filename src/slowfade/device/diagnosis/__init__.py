"""What a log says of a battery in the field. Start with `check`, and then read `age`."""
