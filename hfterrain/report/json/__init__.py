"""Answers as JSON. The keys are a public interface."""
