"""What all the studies share: the bands and paths that count, and merits with their error bars."""
