"""The paper's checkable statements. Every verdict is computed from results by the rule beside it."""
