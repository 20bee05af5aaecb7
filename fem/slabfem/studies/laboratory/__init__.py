"""From a laboratory's tables to the numbers that a model file needs."""
