"""Work that runs many models: validation against published results."""
