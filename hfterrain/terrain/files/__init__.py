"""Reading the user's own elevation files."""
