"""Pictures of results: PyVista scenes, charts, and the report."""
