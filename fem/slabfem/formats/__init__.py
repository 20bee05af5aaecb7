"""Files: model files and result folders."""
