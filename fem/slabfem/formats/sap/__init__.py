"""SAP2000 text models: reading them, running them, and comparing results."""
