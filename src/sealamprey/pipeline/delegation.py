"""Hand a step to the server of `warm_start`. Each step starts here, so it imports little."""

import json
import os
import socket
from contextlib import suppress

#: The environment variable with the path of the server's socket.
SOCKET = "SEALAMPREY_WARM_START"


def delegate(ticket: str) -> int | None:
    """Have a fork run this step, and give its exit status. None where there is no server."""
    if SOCKET not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(os.environ[SOCKET])
            socket.send_fds(server, [b"!"], [1, 2])
            server.sendall(json.dumps([ticket, dict(os.environ)]).encode() + b"\n")
        except OSError:
            return None
        with suppress(OSError):
            return (server.recv(1) or b"\1")[0]
        return 1
