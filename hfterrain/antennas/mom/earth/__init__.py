"""What the ground adds to the matrix, and wires that touch it."""
