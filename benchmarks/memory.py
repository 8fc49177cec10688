"""Peak memory of a twin, measured in a fresh process. Linux only."""

import multiprocessing
import re
import tempfile
from pathlib import Path

import numpy as np

from dynoracle._catalog import find_algorithm
from workloads import Workload


def peak_bytes(name: str, workload: Workload, **constants: int) -> int:
    """How far the peak resident size rises while the twin is built and takes the workload."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.npy")
        np.save(path, workload.rows)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            return pool.apply(_measure, (name, workload.n, path, constants))


def _measure(name: str, n: int, path: Path, constants: dict[str, int]) -> int:
    rows = np.load(path)
    before = _status("VmRSS")
    find_algorithm(name).twin(n, **constants).apply(rows)
    return _status("VmHWM") - before


def _status(key: str) -> int:
    return 1024 * int(re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[1])
