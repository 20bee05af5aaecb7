"""Refits the constants of the closed-form equations to the finite elements of a sweep."""
