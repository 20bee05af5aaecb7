"""The solver: a model of blocks, supports and loads, taken step by step through equilibrium."""
