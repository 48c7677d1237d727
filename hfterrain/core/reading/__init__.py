"""Decoding the text and tables that people save or type."""
