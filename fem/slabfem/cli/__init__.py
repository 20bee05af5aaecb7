"""The `slabfem` command: thin commands over the Python API."""
