"""Serves a WSGI application from background threads until told to stop."""

import errno
import logging
import socket
import threading
from typing import Any

from waitress import create_server, wasyncore

from model.errors import WaysideError
from services.portal import limits

LOOPBACK = "127.0.0.1"
_THREADS = 2  # the journal has one writer, and more threads would only crowd out the window


class PortalServer:
    def __init__(self, application: Any, port: int, host: str = LOOPBACK) -> None:
        """Listens at that one address of this computer. Port 0 takes any free port."""
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a queue at a rush is normal
        self._sockets: dict[int, Any] = {}
        self._listener = _listen(host, port)
        self.host, self.port = self._listener.getsockname()
        self._server: Any = create_server(
            application,
            map=self._sockets,
            sockets=[self._listener],
            threads=_THREADS,
            connection_limit=limits.CONNECTIONS,
            # Flask refuses at BODY_BYTES, in JSON; this stops far larger bodies from being read.
            max_request_body_size=4 * limits.BODY_BYTES,
            max_request_header_size=limits.HEADER_BYTES,
            channel_timeout=15,
            cleanup_interval=5,
            log_socket_errors=False,
            ident="Wayside",
        )
        self._thread = threading.Thread(target=self._server.run, name="phones", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """Finishes the requests in hand, then closes every connection."""
        self._server.task_dispatcher.shutdown()
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._sockets))
        self._thread.join()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), backlog=1024)
    except OSError as error:
        why = "another program is using it" if error.errno == errno.EADDRINUSE else error.strerror
        raise WaysideError(f"Port {port} cannot be opened: {why}. Choose another port.") from error
