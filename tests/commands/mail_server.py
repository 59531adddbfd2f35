import asyncio
import email
from contextlib import contextmanager

from aiosmtpd.controller import Controller

from tests.commands.install import free_port


class Inbox:
    """Keeps the sender of a mail to an address in `held` waiting, until the address is taken out."""

    def __init__(self, port):
        self.url = f"smtp://127.0.0.1:{port}"
        self.held, self.offered = set(), []

    def ids_for(self, address):
        return [message["Message-ID"] for message in self.offered if message["To"] == address]

    async def handle_DATA(self, server, session, envelope):
        self.offered.append(email.message_from_bytes(envelope.content))
        while self.held & set(envelope.rcpt_tos):
            await asyncio.sleep(0.05)
        return "250 OK"


@contextmanager
def running_mail_server():
    port = free_port()
    inbox = Inbox(port)
    server = Controller(inbox, hostname="127.0.0.1", port=port, server_hostname="localhost", ready_timeout=60)
    server.start()
    try:
        yield inbox
    finally:
        server.stop()
