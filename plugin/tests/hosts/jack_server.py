"""A JACK server with its dummy driver."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import jack
from daw import RATE
from screen import run

SERVER = f"diptych-test-{os.getpid()}"
BLOCK = 1024


@contextmanager
def process(*line: object, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    child = subprocess.Popen([str(word) for word in line], **options)
    try:
        yield child
    finally:
        child.kill()
        child.wait()


class Server:
    def __init__(self) -> None:
        self.clients: list[jack.Client] = []

    def client(self, name: str) -> jack.Client:
        self.clients.append(jack.Client(name, no_start_server=True, servername=SERVER))
        return self.clients[-1]


@contextmanager
def started() -> Iterator[subprocess.Popen[bytes]]:
    # Synchronous and patient, so that a busy machine loses no cycle.
    options = ["--name", SERVER, "--no-realtime", "--sync", "--timeout", 10_000]
    with process("jackd", *options, "-d", "dummy", "--rate", RATE, "--period", BLOCK) as child:
        run("jack_wait", "--server", SERVER, "--wait", "--timeout", 60)
        yield child


def free_its_name() -> None:
    """A killed server keeps one of JACK's eight places, until a namesake ends in order."""
    with started() as child:
        child.terminate()
        child.wait(60)


@contextmanager
def running() -> Iterator[Server]:
    server = Server()
    # It is killed, since it would wait out its time limit for a client that a test has killed.
    with started():
        yield server
    for client in server.clients:
        client.close()
    free_its_name()
