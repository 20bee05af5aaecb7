"""Meshes and their generators."""
