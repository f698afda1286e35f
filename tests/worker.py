"""Stands in for the Python of a test worker, and has tests/preloaded.py fork the real one."""

import os
import socket

if __name__ == "__main__":
    with socket.socket(socket.AF_UNIX) as line:
        line.connect(os.environ["PRELOADED_SOCKET"])
        socket.send_fds(line, [b"w"], [0, 1, 2])
        line.recv(1)  # until the worker ends
