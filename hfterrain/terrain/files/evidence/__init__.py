"""Telling the ground from treetops and from other layers, by names and by numbers."""
