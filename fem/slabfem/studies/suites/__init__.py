"""The validation suites, one module each."""
