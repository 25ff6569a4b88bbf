import socket

import pytest

from services.portal import limits
from services.portal.server import PortalServer

POST = b"POST /api/v1/orders HTTP/1.1\r\nHost: shop\r\n"


@pytest.fixture
def status_of(shop):
    server = PortalServer(shop.client.application, 0)

    def send(request):
        with socket.create_connection((server.host, server.port), timeout=60) as line:
            line.sendall(request)
            return int(line.recv(100).split()[1])

    yield send
    server.stop()


@pytest.mark.parametrize(
    ("request_bytes", "status"),
    [
        (POST + b"Content-Length: 999999999\r\n\r\n", 413),
        (POST + b"Content-Length: -1\r\n\r\n", 400),
        (POST + b"Cookie: " + b"x" * limits.HEADER_BYTES, 431),
        (b"\xff\xfe nonsense\r\n\r\n", 400),
        (b"GET /../pyproject.toml HTTP/1.1\r\nHost: shop\r\n\r\n", 404),
    ],
    ids=["huge body", "negative length", "huge header", "not HTTP", "another file"],
)
def test_a_bad_request_is_refused_unread_and_the_server_goes_on(status_of, request_bytes, status):
    assert status_of(request_bytes) == status
    assert status_of(b"GET / HTTP/1.1\r\nHost: shop\r\n\r\n") == 200
