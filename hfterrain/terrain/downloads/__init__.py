"""Fetching terrain from public services, and keeping it in the cache."""
