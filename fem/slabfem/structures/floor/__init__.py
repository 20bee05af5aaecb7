"""A floor of several bays, with its beams, openings and walls."""
