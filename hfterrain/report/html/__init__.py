"""Answers as reports that stand alone."""
