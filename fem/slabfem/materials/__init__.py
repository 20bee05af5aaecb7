"""Laws: pure functions from deformation and committed state to stress, tangent and new state."""
