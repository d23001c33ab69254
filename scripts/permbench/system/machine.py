"""Describes this machine, and the settings that make its timings noisy. It changes nothing."""

import functools
import os
import platform
import re
from pathlib import Path

from permbench.system.facilities import usable_cores as usable_cores
from permbench.system.process import output_of

_ROOT = Path("/")
_CPU = "sys/devices/system/cpu"
_MOST_TIMING_CORES = 16  # one Python process hands out the turns on all of them
_HYPERVISORS = re.compile(
    r"kvm|qemu|vmware|virtualbox|virtual machine|virtualization|xen|parallels|bhyve|openstack"
    r"|cloud hypervisor|amazon ec2|google compute engine|dummy-virt",
    re.IGNORECASE,
)


def _read(name: str, root: Path = _ROOT) -> str:
    try:
        return (root / name).read_text(errors="replace").strip()
    except OSError:
        return ""


def _sysctl(name: str) -> str:
    """Reads a kernel value on macOS and the BSDs, which have no /proc. It is empty if unknown."""
    return output_of("sysctl", "-n", name) or ""


def cpu_name(root: Path = _ROOT) -> str:
    pattern = re.compile(r"^model name\s*:\s*(.+)$", re.MULTILINE | re.IGNORECASE)
    # ARM kernels give only part numbers, which lscpu turns into a name.
    match = pattern.search(_read("proc/cpuinfo", root)) or pattern.search(output_of("lscpu") or "")
    name = match[1] if match else _sysctl("machdep.cpu.brand_string") or _sysctl("hw.model")
    return " ".join(name.split()) or platform.machine()


def _cores_in(text: str) -> set[int]:
    """Parses a list of cores in the kernel's notation, such as "0-7,16"."""
    spans = re.findall(r"(\d+)(?:-(\d+))?", text)
    return {core for first, last in spans for core in range(int(first), int(last or first) + 1)}


def choose_cores(usable: list[int], root: Path = _ROOT) -> tuple[list[int], str | None]:
    """Chooses the cores to time on, and on a hybrid CPU also returns their kind. It takes the
    fastest cores, and only one hardware thread of each. The highest-numbered come first, since the
    first core usually serves the interrupts."""
    # A hybrid Intel CPU lists its fast cores here.
    fast = _cores_in(_read("sys/devices/cpu_core/cpus", root))
    known = _cores_in(_read(f"{_CPU}/present", root)) | set(usable)
    capacity = {
        core: int(core in fast) if fast else int(_read(f"{_CPU}/cpu{core}/cpu_capacity", root) or 0)
        for core in known
    }
    best = max(capacity[core] for core in usable)
    cores: list[int] = []
    for core in (core for core in reversed(usable) if capacity[core] == best):
        siblings = _cores_in(_read(f"{_CPU}/cpu{core}/topology/thread_siblings_list", root))
        if siblings.isdisjoint(cores) and len(cores) < _MOST_TIMING_CORES:
            cores.append(core)
    if len(set(capacity.values())) == 1:
        return cores, None
    return cores, "performance" if best > min(capacity.values()) else "efficiency"


@functools.cache
def timing_cores() -> list[int]:
    return choose_cores(usable_cores())[0]


def is_virtual(root: Path = _ROOT) -> bool:
    """Whether this is a virtual machine. Only x86 has a CPU flag for that. Elsewhere, the firmware
    or the device tree names the hypervisor."""
    cpus = _read("proc/cpuinfo", root)
    if re.search(r"\bhypervisor\b", cpus) or (not cpus and _sysctl("kern.hv_vmm_present") == "1"):
        return True
    if _read("sys/hypervisor/type", root) or (root / "proc/device-tree/hypervisor").exists():
        return True
    files = ("sys/class/dmi/id/sys_vendor", "sys/class/dmi/id/product_name")
    maker = " ".join(_read(name, root) for name in (*files, "proc/device-tree/compatible"))
    return bool(_HYPERVISORS.search(maker)) and "metal" not in maker


def load() -> float:
    """Returns the one-minute load average."""
    return round(os.getloadavg()[0], 2)


def turbo_is_on() -> bool:
    return _read(f"{_CPU}/intel_pstate/no_turbo") == "0" or _read(f"{_CPU}/cpufreq/boost") == "1"


def smt_is_on() -> bool:
    return _read(f"{_CPU}/smt/active") == "1"


def governor() -> str | None:
    """Returns the frequency governor of the first timing core, if it has one."""
    return _read(f"{_CPU}/cpu{timing_cores()[0]}/cpufreq/scaling_governor") or None


def system_name() -> str:
    match = re.search(r'^PRETTY_NAME="?([^"\n]+)', _read("etc/os-release"), re.MULTILINE)
    mac = platform.mac_ver()[0]
    return match[1] if match else f"macOS {mac}" if mac else platform.system()


def tool_version(*command: str) -> str | None:
    match = re.search(r"\d+(\.\d+)+", output_of(*command) or "")
    return match[0] if match else None


@functools.cache
def tool_versions() -> dict[str, str]:
    """Returns the versions of the tools that a run uses, leaving out those that are not
    installed."""
    versions = {
        "python": platform.python_version(),
        "meson": tool_version("meson", "--version"),
        "ninja": tool_version("ninja", "--version"),
        "hyperfine": tool_version("hyperfine", "--version"),
        "google-benchmark": tool_version("pkg-config", "--modversion", "benchmark"),
        "gsl": tool_version("pkg-config", "--modversion", "gsl"),
    }
    return {tool: version for tool, version in versions.items() if version}
