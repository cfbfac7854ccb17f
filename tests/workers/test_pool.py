import multiprocessing
import operator
import os
import signal
import time
from functools import partial

import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.workers.pool import Pool
from fujiedit.workers.process import report_progress, uninterrupted


def test_a_dead_worker_costs_only_its_own_item():
    calls = [partial(os._exit, 3), partial(int, "no"), partial(os.getenv, "OMP_NUM_THREADS")]
    with Pool(1) as pool:
        died, raised, threads = (result for _, result in pool.map(operator.call, calls))
    assert isinstance(died, FujieditError)
    assert "stopped unexpectedly" in str(died)
    assert "ValueError" in str(raised)
    assert threads == "1"


def test_a_report_of_progress_is_not_taken_for_the_result():
    with Pool(1) as pool:
        assert list(pool.map(report_progress, [0.5, 1.0])) == [(0.5, None), (1.0, None)]


def test_leaving_ends_busy_workers_without_killing_them():
    before = set(multiprocessing.active_children())
    with Pool(2) as pool:
        assert next(pool.map(time.sleep, [600, 0])) == (0, None)
        workers = set(multiprocessing.active_children()) - before
    assert [worker.exitcode for worker in workers] == [0, 0]


def test_a_pool_without_processes_works_here_and_restores_the_environment():
    # Importing this sets a variable of its own.
    import threadpoolctl  # noqa: F401

    before = dict(os.environ)
    with Pool(0) as pool:
        assert list(pool.map(lambda _: os.getpid(), "a")) == [("a", os.getpid())]
    assert dict(os.environ) == before


def test_ctrl_c_waits_for_files_that_are_being_written():
    written = []
    with pytest.raises(KeyboardInterrupt), uninterrupted():
        signal.raise_signal(signal.SIGINT)
        written.append("second file")
    assert written


def test_samples_of_any_length_come_back_and_outlast_the_next_result():
    lengths = [0, 5, 3, 600_000, 600_001]
    with Pool(1) as pool:
        results = list(pool.map(partial(np.arange, dtype=np.float32), lengths))
    assert [samples.tolist() for _, samples in results] == [list(range(n)) for n in lengths]
