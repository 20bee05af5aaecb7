"""A push-out specimen: a block of slab pushed along its connection."""
