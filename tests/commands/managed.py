"""PostgreSQL as services run it: an admin who is no superuser, and a proxy in front with rules of its own."""

import re
import socket
import socketserver
import struct
import threading
from contextlib import closing, suppress
from pathlib import Path

MANUAL = Path(__file__).parents[2] / "docs/deployment.md"
NEONS_REFUSAL = (
    b"DO $$ BEGIN RAISE internal_error USING MESSAGE = 'Received HTTP code 400 from control plane: "
    b'{"error":"Neon only supports being given plaintext passwords"}\'; END $$\0'
)


def documented_statements(password):
    block = re.search(r"## Database roles\n.*?```sql\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]
    return block.replace("'...'", f"'{password}'").splitlines()


class Proxy(socketserver.ThreadingTCPServer):
    """With a `suffix`, every login must end in it, as with Supabase's pooler. `refuses_verifiers` is Neon's rule."""

    daemon_threads = True

    def __init__(self, connect, *, suffix="", refuses_verifiers=False):
        super().__init__(("127.0.0.1", 0), Relay)
        self.connect, self.suffix, self.refuses_verifiers = connect, suffix.encode(), refuses_verifiers

    def url(self, login, password, database):
        address = f"127.0.0.1:{self.server_address[1]}"
        return f"postgres://{login}:{password}@{address}/{database}?sslmode=disable&gssencmode=disable"


class Relay(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        proxy, startup = self.server, self.message()
        login = re.search(rb"user\0([^\0]*)\0", startup)
        if not login[1].endswith(proxy.suffix):
            self.wfile.write(b"E" + framed(b"SFATAL\0CXX000\0MTenant or user not found\0\0"))
            return
        with closing(proxy.connect()) as server, suppress(OSError):
            server.sendall(framed(startup[: login.end(1) - len(proxy.suffix)] + startup[login.end(1) :]))
            threading.Thread(target=self.pass_back, args=[server], daemon=True).start()
            while kind := self.rfile.read(1):
                body = self.message()
                if proxy.refuses_verifiers and kind == b"Q" and b"PASSWORD 'SCRAM-SHA-256$" in body:
                    body = NEONS_REFUSAL
                server.sendall(kind + framed(body))
            server.shutdown(socket.SHUT_RDWR)

    def message(self):
        return self.rfile.read(struct.unpack("!I", self.rfile.read(4))[0] - 4)

    def pass_back(self, server):
        with suppress(OSError):
            while data := server.recv(65536):
                self.connection.sendall(data)
            self.connection.shutdown(socket.SHUT_RDWR)


def framed(body):
    return struct.pack("!I", len(body) + 4) + body


def connection_to(address):
    server = socket.socket(socket.AF_UNIX if isinstance(address, str) else socket.AF_INET)
    server.connect(address)
    if server.family == socket.AF_INET:
        server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return server
