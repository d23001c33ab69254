"""Shares work between two processes, where Python's global lock would make threads useless."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

_Result = TypeVar("_Result")


def results_of(tasks: Sequence[Callable[[], _Result]]) -> list[_Result]:
    """Runs the tasks in this process and a forked child, and returns their results in order.

    Each process takes the next task's index from a pipe, as one byte. So there can be at most 256
    tasks. Their results must be picklable.
    """
    queue, queue_writer = os.pipe()
    os.write(queue_writer, bytes(range(len(tasks))))
    os.close(queue_writer)

    def work() -> dict[int, _Result]:
        return {taken[0]: tasks[taken[0]]() for taken in iter(lambda: os.read(queue, 1), b"")}

    reader, writer = multiprocessing.Pipe(duplex=False)
    child = os.fork()
    if child == 0:
        try:
            reader.close()
            writer.send(work())
        finally:
            os._exit(0)
    try:
        writer.close()
        results = work()
        with suppress(EOFError):  # the child failed; running its tasks below raises the error here
            results |= reader.recv()
        return [results[index] if index in results else task() for index, task in enumerate(tasks)]
    finally:
        os.close(queue)
        reader.close()
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
