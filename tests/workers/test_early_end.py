import pytest

from fujiedit.workers.process import WorkerDiedError, WorkerProcess, request


def test_a_worker_that_is_killed_while_it_starts_is_not_waited_for():
    worker = WorkerProcess()
    worker.process.kill()
    # More than a pipe holds.
    worker.send(request(len, bytes(1_000_000)))
    with pytest.raises(WorkerDiedError):
        worker.receive()
    worker.stop()
