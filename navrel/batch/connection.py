"""A line to a kernel that has already been started, in the form that papermill takes."""

import asyncio
import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient.exceptions import DeadKernelError

from navrel.batch import kernel
from navrel.batch.job import KernelEnded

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


def _connection_details(scratch: Path, is_running: Callable[[], bool]) -> Any:
    while is_running():
        with suppress(OSError, ValueError):  # not written yet, or not whole
            return json.loads((scratch / kernel.CONNECTION).read_bytes())
        time.sleep(_PAUSE)
    raise KernelEnded


async def _cancel_tasks() -> None:
    left = asyncio.all_tasks() - {asyncio.current_task()}
    for task in left:
        task.cancel()
    await asyncio.gather(*left, return_exceptions=True)


@contextmanager
def connected(scratch: Path, is_running: Callable[[], bool]) -> Iterator[AsyncKernelManager]:
    """Give a manager of the kernel in `scratch`; afterwards ask that kernel to shut down."""
    details = _connection_details(scratch, is_running)
    client = _Client()
    client.is_running = is_running
    client.context.rcvhwm = 0  # or a burst of outputs would lose all but a thousand
    client.load_connection_info(details)
    loop = ensure_event_loop(prefer_selector_loop=True)
    manager = _Manager()
    manager.connected = client
    try:
        yield manager
    except DeadKernelError:
        raise KernelEnded from None
    finally:
        client.shutdown()
        deadline = time.monotonic() + _GRACE
        while is_running() and time.monotonic() < deadline:
            time.sleep(_PAUSE)
        run_sync(_cancel_tasks)()
        client.context.destroy(linger=0)
        loop.close()
