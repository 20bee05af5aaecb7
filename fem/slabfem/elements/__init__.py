"""Elements: the kinematics that turn nodal displacements into strains at integration points."""
