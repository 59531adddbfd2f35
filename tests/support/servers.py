from contextlib import contextmanager
from threading import Thread


@contextmanager
def in_a_thread(server):
    """Runs a `socketserver` server until the block ends, and then closes it."""
    with server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
