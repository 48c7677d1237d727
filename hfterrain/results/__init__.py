"""What the front door returns: each answer as one object that can be read, tabulated, drawn and saved."""
