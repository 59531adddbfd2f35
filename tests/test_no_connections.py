import socket
from contextlib import closing

import pytest
import requests

from tests.input.isolation import ConnectionRefusedByTest, no_connections_but_to


def test_only_the_allowed_server_can_be_reached():
    with socket.create_server(("127.0.0.1", 0)) as allowed, socket.create_server(("127.0.0.1", 0)) as other:
        address = other.getsockname()
        with no_connections_but_to(allowed.getsockname()) as refused:
            socket.create_connection(allowed.getsockname()).close()
            with closing(socket.socket()) as client, pytest.raises(ConnectionRefusedByTest):
                client.connect(address)
            with requests.Session() as session, pytest.raises(requests.ConnectionError):
                session.trust_env = False
                session.get(f"http://127.0.0.1:{address[1]}", timeout=5)

        assert refused == [address, address]
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()
