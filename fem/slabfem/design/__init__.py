"""Closed-form equations: plain functions in consistent units, with no finite elements."""
