import errno

import numpy as np
from numba.core import caching

from designer.simulation.kernel.compiling import cached


def test_a_kernel_runs_once_though_its_cache_cannot_be_saved(monkeypatch):
    tries = []

    def save(*_):
        tries.append(1)
        raise OSError(errno.ENOSPC, "No space left on device")

    def count(calls):
        calls[0] += 1

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", save)
    cached(count)(calls := np.zeros(1))
    assert (calls[0], tries) == (1, [1])
