"""Any structure, from a mesh file that the user has made."""
