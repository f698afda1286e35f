"""Settings that make the tests, and the processes that they start, quicker."""

import ctypes
import gc
import os
import platform
import struct
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}  # Python has no name for this system call
_TURN = 50_000_000  # nanoseconds
_MEMORY = "/dev/shm"


def _avoid_early_avx512():
    """On the first processors that have it, it lowers the clock, and Python runs a sixth slower."""
    features = Path("/proc/cpuinfo").read_text().split()
    if "avx512f" in features and "avx512_vbmi2" not in features:
        os.environ.setdefault("NPY_DISABLE_CPU_FEATURES", "X86_V4")
        os.environ.setdefault("OPENBLAS_CORETYPE", "Haswell")


def _take_long_turns():
    """Ask Linux 6.12 or newer to switch less often: each switch spoils the processor's caches."""
    if call := _SCHED_SETATTR.get(platform.machine()):
        request = struct.pack("IIQiIQQQ", 48, os.SCHED_BATCH, 0, os.nice(0), 0, _TURN, 0, 0)
        ctypes.CDLL(None).syscall(call, 0, request, 0)  # a refusal leaves the usual turns


def _keep_scratch_in_memory():
    """On a disk, the tests wait for the thousands of folders that they make and remove."""
    with suppress(OSError):
        memory = os.statvfs(_MEMORY)
        is_roomy = memory.f_bavail * memory.f_frsize > 2**32
        if is_roomy and not memory.f_flag & (os.ST_NOEXEC | os.ST_RDONLY):
            os.environ.setdefault("TMPDIR", _MEMORY)
            tempfile.tempdir = None


def gather_pages():
    """Ask Linux 6.1 or newer to put our memory in huge pages, which halves the cost of a fork."""
    page, collapse = 2**21, 25  # MADV_COLLAPSE, which Python does not name
    advise = ctypes.CDLL(None).madvise
    advise.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
    for line in Path("/proc/self/maps").read_text().splitlines():
        span, rights, _, _, inode, *_ = line.split()
        start, end = (int(address, 16) for address in span.split("-"))
        if (rights, inode) == ("rw-p", "0") and end - start >= page:
            advise(start, end - start, collapse)  # a refusal only leaves the pages small


def tune():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers are the parallel part
    # glibc keeps freed arrays and images, or their pages would be faulted in anew.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
    os.environ.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")  # fewer, larger faults
    gc.set_threshold(50_000)  # one figure makes tens of thousands of objects, which all stay in use
    if sys.platform == "linux":
        _avoid_early_avx512()
        _take_long_turns()
        _keep_scratch_in_memory()
