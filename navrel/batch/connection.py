"""A line to a kernel that has already been started, in the form that papermill takes."""

import asyncio
import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient.exceptions import DeadKernelError

from navrel.batch import inside
from navrel.batch.job import Job, KernelEnded
from navrel.batch.process import Kernel

_GRACE = 10  # seconds for a kernel to close its files
_PAUSE = 0.01  # seconds between two looks at the kernel


class _Client(AsyncKernelClient):
    """A client that asks the process whether the kernel lives: a busy kernel misses heartbeats."""

    is_running: Callable[[], bool]

    async def is_alive(self) -> bool:
        return self.is_running()

    def start_channels(self, *_: Any, **__: Any) -> None:
        super().start_channels(hb=False)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Return once outputs arrive. The inherited method would not see the process end."""
        while self.is_running():
            self.kernel_info()
            with suppress(Empty):
                await self.get_iopub_msg(timeout=0.1)
                return
        raise KernelEnded


class _Manager(AsyncKernelManager):
    """Hands papermill a kernel that is already running."""

    has_kernel = True
    connected: _Client

    def client(self, **_: Any) -> Any:
        return self.connected


def _ended(kernel: Kernel) -> KernelEnded:
    message = f"the notebook's process ended early (exit code {kernel.exit_code})"
    with suppress(OSError, ValueError):
        error = json.loads((kernel.scratch / inside.ERROR).read_text())
        message += f": {error['name']}: {error['text']}"
    return KernelEnded(message)


def _connection_details(kernel: Kernel) -> Any:
    while kernel.is_running():
        with suppress(OSError, ValueError):  # not written yet, or not whole
            return json.loads((kernel.scratch / inside.CONNECTION).read_bytes())
        time.sleep(_PAUSE)
    raise _ended(kernel)


async def _cancel_tasks() -> None:
    left = asyncio.all_tasks() - {asyncio.current_task()}
    for task in left:
        task.cancel()
    await asyncio.gather(*left, return_exceptions=True)


def _shut_down(client: _Client) -> None:
    """Let Python end in its own way, which closes the files that a notebook has left open."""
    client.shutdown()
    deadline = time.monotonic() + _GRACE
    while client.is_running() and time.monotonic() < deadline:
        time.sleep(_PAUSE)


@contextmanager
def connected(kernel: Kernel, job: Job) -> Iterator[AsyncKernelManager]:
    """Give a manager of the kernel, made ready for this job. Only a built-in study leaves it up."""
    details = _connection_details(kernel)
    client = _Client()
    client.is_running = kernel.is_running
    client.context.rcvhwm = 0  # or a burst of outputs would lose all but a thousand
    client.load_connection_info(details)
    loop = ensure_event_loop(prefer_selector_loop=True)
    manager = _Manager()
    manager.connected = client
    if kernel.is_used:
        begin = f"__import__('{inside.__name__}').batch.inside.begin_again"
        client.execute(f"{begin}({kernel.environment(job)!a})", silent=True)
    kernel.is_used = True
    try:
        yield manager
    except (DeadKernelError, KernelEnded):
        raise _ended(kernel) from None
    finally:
        if not job.is_built_in:
            _shut_down(client)
        run_sync(_cancel_tasks)()
        client.context.destroy(linger=0)
        loop.close()
