"""A faulty node is listed before the real one."""

import contextlib
import json
import socket
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from dunlin import AsyncClient, Client, OutcomeUnknownError, UnavailableError, VectorSet


@contextlib.contextmanager
def faulty_node(fault: str) -> Iterator[str]:
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            self.rfile.read(int(self.headers["Content-Length"]))
            if fault == "silent":
                over.wait()
            elif fault != "hangs up":
                status, _, code = fault.partition(" ")
                self.send_response(int(status))
                self.end_headers()
                self.wfile.write(json.dumps({"code": code, "detail": code}).encode() if code else b"<html>")

    if fault == "down":
        with socket.socket() as unheard:
            unheard.bind(("127.0.0.1", 0))
            yield f"http://127.0.0.1:{unheard.getsockname()[1]}"
        return
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            over.set()
            server.shutdown()


HARMLESS = ["down", "503 unavailable"]
DOUBTFUL = ["hangs up", "504 outcome-unknown", "502", "503"]


@pytest.mark.parametrize("fault", HARMLESS + DOUBTFUL)
async def test_read_goes_on_to_the_next_node(url: str, birds: VectorSet, fault: str) -> None:
    birds.upsert(["knot"], [[1]])
    with faulty_node(fault) as bad, Client(bad, url, retries=0) as client:
        assert client.set(birds.name).count() == 1
        async with AsyncClient(bad, url, retries=0) as twin:
            assert await twin.set(birds.name).count() == 1


@pytest.mark.parametrize("fault", HARMLESS)
def test_write_that_no_node_has_taken_is_sent_again(url: str, birds: VectorSet, fault: str) -> None:
    with faulty_node(fault) as bad, Client(bad, url, retries=0) as client:
        assert client.set(birds.name).upsert(["knot"], [[1]]).created == 1


@pytest.mark.parametrize("fault", DOUBTFUL)
def test_write_that_may_be_committed_is_not_sent_again(url: str, birds: VectorSet, fault: str) -> None:
    with faulty_node(fault) as bad, Client(bad, url) as client:
        with pytest.raises(OutcomeUnknownError):
            client.set(birds.name).upsert(["knot"], [[1]])
        assert not birds.exists()
        assert client.set(birds.name).upsert(["knot"], [[1]]).created == 1


def test_silence_ends_at_the_timeout() -> None:
    with (
        faulty_node("silent") as bad,
        Client(bad, timeout=0.2, retries=1) as client,
        pytest.raises(UnavailableError, match="Timeout"),
    ):
        client.set("birds").count()
