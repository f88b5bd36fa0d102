"""The `slowfade` command."""
