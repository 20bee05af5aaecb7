"""Dask loads this into each worker of a local cluster."""

import signal
from typing import Any


def dask_setup(worker: Any) -> None:
    """Ctrl-C reaches every process of the terminal. The sweep alone answers it, and closes the rest."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
