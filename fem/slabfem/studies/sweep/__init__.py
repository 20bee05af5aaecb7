"""Parametric studies: a study file becomes cases, which run on Dask and are stored one by one."""
