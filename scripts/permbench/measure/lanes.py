"""Spreads work over the timing cores. Each has a thread, which takes one task after another."""

import random
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Protocol

_PROGRESS_EVERY_S = 0.25


class _AbandonedError(Exception):
    """Ends a core's thread, because the main thread has been interrupted or another has failed."""


class Task(Protocol):
    def run(self, core: int, lanes: "Lanes") -> None: ...


class Lanes:
    """Runs tasks, in their order, on as many cores as there are."""

    def __init__(self, cores: list[int], is_cut_short: Callable[[], bool]) -> None:
        """No further task starts once `is_cut_short` returns true."""
        self._cores, self.is_cut_short = cores, is_cut_short
        self._abandoned = threading.Event()
        # A program cannot start while another thread's new child still has it open for writing.
        # So a task holds this lock while it copies its programs and starts them.
        self.starting = threading.Lock()
        self._door, self._changed, self._inside = threading.Lock(), threading.Condition(), 0

    def watch(self) -> None:
        """A task calls this whenever it waits, so that it can be interrupted."""
        if self._abandoned.is_set():
            raise _AbandonedError

    @contextmanager
    def sharing(self) -> Iterator[None]:
        """Surrounds a step of a task that other lanes may run beside."""
        with self._door, self._changed:
            self._inside += 1
        try:
            yield
        finally:
            with self._changed:
                self._inside -= 1
                self._changed.notify_all()

    @contextmanager
    def all_cores(self) -> Iterator[None]:
        """Surrounds a step that needs all cores. The other lanes end their steps, and then wait."""
        with self._door:
            with self._changed:
                self._changed.wait_for(lambda: not self._inside)
            yield

    def _run_lane(self, core: int, tasks: Iterator[Task]) -> None:
        while not self.is_cut_short():
            with self.starting:
                task = next(tasks, None)
            if task is None:
                break
            task.run(core, self)

    def run(self, tasks: Iterable[Task], on_progress: Callable[[], None]) -> None:
        # The shuffle keeps a layout from always getting the same core.
        queue, cores = iter(tasks), random.sample(self._cores, len(self._cores))
        with futures.ThreadPoolExecutor(len(cores)) as pool:
            try:
                lanes = {pool.submit(self._run_lane, core, queue) for core in cores}
                while lanes:
                    ended, lanes = futures.wait(lanes, _PROGRESS_EVERY_S, futures.FIRST_EXCEPTION)
                    for lane in ended:
                        lane.result()
                    on_progress()
            finally:
                self._abandoned.set()
