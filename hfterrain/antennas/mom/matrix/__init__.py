"""The matrix of a model in free space: filling it, keeping it for the next solve, and solving it."""
