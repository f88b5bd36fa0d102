"""The article and the notebooks, each built beside its inputs alone. Start with `inputs`."""
