"""The composite beam: a steel section and a slab, joined by studs that slip."""
