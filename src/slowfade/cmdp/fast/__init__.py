"""Column generation: price the bounds, solve each priced process, and mix the policies found."""
