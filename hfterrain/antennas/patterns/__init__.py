"""Antennas that are known only by a free-space pattern, such as a maker publishes."""
