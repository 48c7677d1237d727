"""What each design aid says, for people and as JSON."""
