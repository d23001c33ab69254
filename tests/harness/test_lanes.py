"""How the lanes share the cores."""

import time
from types import SimpleNamespace

from permbench.measure.lanes import Lanes


def test_no_lane_runs_beside_a_step_that_needs_all_cores():
    running, seen = [], []

    def task(needs_all_cores):
        def run(core, lanes):
            for _ in range(20):
                with lanes.all_cores() if needs_all_cores else lanes.sharing():
                    running.append(needs_all_cores)
                    time.sleep(0.002)
                    seen.append(tuple(running))
                    running.remove(needs_all_cores)

        return SimpleNamespace(run=run)

    Lanes([0, 1, 2], lambda: False).run([task(True), task(False), task(False)], lambda: None)
    assert {steps for steps in seen if True in steps} == {(True,)} and (False, False) in seen
