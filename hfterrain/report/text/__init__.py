"""Answers in words and tables, for the terminal and the pages."""
