"""Handing areas of ground to the engine that solves in three dimensions."""
