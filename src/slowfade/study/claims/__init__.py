"""The paper's checkable statements. Each verdict follows from results by a stated rule."""
