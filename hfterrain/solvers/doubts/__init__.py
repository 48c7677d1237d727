"""What else the ground may be, and how far that could move a merit."""
