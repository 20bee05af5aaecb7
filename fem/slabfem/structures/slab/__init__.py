"""A one-way slab whose deck slips on the concrete."""
