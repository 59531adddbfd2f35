import gzip
import logging
import re
import socket
import time
from contextlib import contextmanager, suppress
from threading import Thread

import pytest
from django.db import transaction

from core import outbound

OK = b"HTTP/1.1 200 OK\r\nConnection: close\r\n"


def is_whole(request):
    head, blank_line, body = request.partition(b"\r\n\r\n")
    length = re.search(rb"(?i)content-length: (\d+)", head)
    is_tls = request.startswith(b"\x16")
    return is_tls or (blank_line and len(body) >= (int(length[1]) if length else 0))


@contextmanager
def answering(*pieces, pause=0.0):
    """A server for one call. Gives its origin, and a list that will hold what it heard."""
    heard = []

    def answer():
        with suppress(OSError), server.accept()[0] as caller:
            caller.settimeout(30)
            while not is_whole(b"".join(heard)) and (piece := caller.recv(65536)):
                heard.append(piece)
            for piece in pieces:
                caller.sendall(piece)
                time.sleep(pause)

    with socket.create_server(("127.0.0.1", 0)) as server:
        Thread(target=answer, daemon=True).start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}", heard


def test_bytes_and_headers_go_as_given_and_the_address_is_not_logged(caplog):
    caplog.set_level(logging.INFO)
    with answering(OK + b"X-Seen: yes\r\n\r\nthanks") as (origin, heard):
        answer = outbound.send(
            "POST", f"{origin}/in?sig=a%2Fb", origins=[origin], headers={"Webhook-Id": "7"}, body=b"\xff{ }"
        )
    request = b"".join(heard)
    assert (answer.status, answer.headers["x-seen"], answer.body) == (200, "yes", b"thanks")
    assert request.startswith(b"POST /in?sig=a%2Fb HTTP/1.1")
    assert b"Webhook-Id: 7\r\n" in request
    assert request.endswith(b"\r\n\r\n\xff{ }")
    assert "sig=" not in caplog.text


@pytest.mark.parametrize("form", ["{other}", "{listed}@{host}", "{listed}\\@{host}", "{listed}#", "{listed}/\n"])
def test_an_unlisted_origin_is_refused_before_any_look_up_or_connection(form, monkeypatch):
    with answering() as (listed, _), answering() as (other, _):
        monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("A name was looked up."))
        address = form.format(listed=listed, other=other, host=other.removeprefix("http://"))
        with pytest.raises(outbound.NotAllowed):
            outbound.send("GET", address, origins=[listed])
        with outbound.client(origins=[listed], seconds=5, most_bytes=9) as http, pytest.raises(outbound.NotAllowed):
            http.get(other)


def test_a_redirect_is_not_followed():
    with answering(OK + b"\r\n") as (other, heard):
        moved = f"HTTP/1.1 307 Moved\r\nLocation: {other}/\r\nContent-Length: 0\r\n\r\n".encode()
        with answering(moved) as (origin, _):
            assert outbound.send("GET", origin, origins=[origin, other]).status == 307
    assert not heard


def test_no_call_is_made_inside_a_transaction(cast):
    with answering(OK + b"\r\n") as (origin, heard), transaction.atomic(), pytest.raises(AssertionError):
        outbound.send("GET", origin, origins=[origin])
    assert not heard


@pytest.mark.parametrize("start", [OK + b"X-Slow: ", OK + b"\r\n"], ids=["headers", "body"])
def test_a_server_that_drips_is_cut_off(start):
    with answering(start, *[b"x"] * 500, pause=0.02) as (origin, _), pytest.raises(outbound.TimedOut):
        outbound.send("GET", origin, origins=[origin], seconds=0.3)


@pytest.mark.parametrize(
    "rest",
    [b"\r\n" + b"x" * 1001, b"Content-Encoding: gzip\r\n\r\n" + gzip.compress(b"x" * 1001)],
    ids=["plain", "gzip"],
)
def test_too_large_an_answer_is_refused(rest):
    with answering(OK + rest) as (origin, _), pytest.raises(outbound.TooMuch, match="1,000 bytes"):
        outbound.send("GET", origin, origins=[origin], most_bytes=1000)


def test_a_stream_gives_its_status_without_its_body_being_read():
    with (
        answering(OK + b"\r\n" + b"x" * 1001) as (origin, _),
        outbound.stream("GET", origin, origins=[origin], most_bytes=1) as answer,
    ):
        assert answer.status == 200


def test_faults_name_their_cause_and_no_secret():
    def fault(origin, **options):
        with pytest.raises(outbound.Failed) as caught:
            outbound.send("GET", f"{origin}/s3cret", origins=[origin], **options)
        assert "s3cret" not in caught.value.message
        return caught.value.message

    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "refused" in fault(f"http://127.0.0.1:{deaf.getsockname()[1]}")
    with answering(OK + b"Content-Length: 9\r\n\r\nhalf") as (origin, _):
        assert "hung up" in fault(origin)
    with answering(OK + b"\r\n") as (origin, _):
        assert "secure connection" in fault(origin.replace("http", "https"))
    for value in ("s3cret\r\nX: y", "s3crét"):
        with answering() as (origin, _):
            assert "header" in fault(origin, headers={"Authorization": value})
