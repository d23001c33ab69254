"""Choosing cores, recognising virtual machines, and what children inherit."""

import pytest

from permbench.system import machine, process


def tree(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text + "\n")
    return root


INTEL = {"sys/devices/cpu_core/cpus": "0-3,6", "sys/devices/system/cpu/present": "0-11"}
ARM = {"sys/devices/system/cpu/present": "0-3"} | {
    f"sys/devices/system/cpu/cpu{core}/cpu_capacity": size
    for core, size in enumerate(("1024", "1024", "446", "446"))
}
THREADS = {
    f"sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list": siblings
    for core, siblings in enumerate(("0,2", "1,3") * 2)
}


@pytest.mark.parametrize(
    ("files", "usable", "chosen"),
    [
        (INTEL, range(12), ([6, 3, 2, 1, 0], "performance")),
        (INTEL, [1, 10], ([1], "performance")),
        (INTEL, [10, 11], ([11, 10], "efficiency")),
        (ARM, range(4), ([1, 0], "performance")),
        ({}, range(4), ([3, 2, 1, 0], None)),
        ({}, range(64), ([*range(63, 47, -1)], None)),
        (THREADS, range(4), ([3, 2], None)),
        (THREADS, [0, 1, 2], ([2, 1], None)),
        (THREADS, [1, 3], ([3], None)),
        ({}, [5], ([5], None)),
    ],
)
def test_the_timing_cores_are_the_fastest_with_one_thread_of_each(tmp_path, files, usable, chosen):
    assert machine.choose_cores(list(usable), tree(tmp_path, files)) == chosen


@pytest.mark.parametrize(
    ("files", "virtual"),
    [
        ({"proc/cpuinfo": "flags : fpu hypervisor"}, True),
        ({"sys/class/dmi/id/sys_vendor": "QEMU"}, True),
        (
            {
                "sys/class/dmi/id/sys_vendor": "Amazon EC2",
                "sys/class/dmi/id/product_name": "c7g.large",
            },
            True,
        ),
        (
            {
                "sys/class/dmi/id/sys_vendor": "Amazon EC2",
                "sys/class/dmi/id/product_name": "c7g.metal",
            },
            False,
        ),
        ({"sys/class/dmi/id/product_name": "Virtual Machine"}, True),
        ({"proc/device-tree/compatible": "linux,dummy-virt\0"}, True),
        ({"proc/device-tree/compatible": "raspberrypi,5-model-b\0brcm,bcm2712"}, False),
    ],
)
def test_virtual_machines_are_recognised_without_the_x86_flag(tmp_path, files, virtual):
    assert machine.is_virtual(tree(tmp_path, files)) == virtual


def test_no_tools_variables_reach_a_child_unasked(monkeypatch):
    settings = [
        "BENCHMARK_OUT",
        "V",
        "OMP_THREAD_LIMIT",
        "VALGRIND_OPTS",
        "CFLAGS",
        "DEPENDENCIES_OUTPUT",
        "NINJA_STATUS",
    ]
    for name in [*settings, "PKG_CONFIG_PATH", "PERM_ISA"]:
        monkeypatch.setenv(name, "x")
    lines = process.run(["env"], environment={"CFLAGS": "asked"}).text.splitlines()
    assert {"PKG_CONFIG_PATH=x", "PERM_ISA=x", "CFLAGS=asked"} <= set(lines)
    assert not {f"{name}=x" for name in settings} & set(lines)
