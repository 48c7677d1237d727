"""The full-wave engine's compiled inner loops. They take arrays, check nothing, and allocate nothing."""
