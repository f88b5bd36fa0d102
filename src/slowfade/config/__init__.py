"""What users write: the keys of scenario files, and how those files are read."""
