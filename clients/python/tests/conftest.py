"""The tests need a running node, which DUNLIN_URL names. clients/test starts one."""

import os
import uuid
from collections.abc import Iterator

import pytest
from dunlin import Client, VectorSet


@pytest.fixture(scope="session")
def url() -> str:
    return os.environ["DUNLIN_URL"]


@pytest.fixture(scope="session")
def client(url: str) -> Iterator[Client]:
    with Client(url) as client:
        yield client


@pytest.fixture
def birds(client: Client) -> Iterator[VectorSet]:
    """A set that does not exist yet, under a name that needs encoding."""
    vector_set = client.set(f"birds/é?{uuid.uuid4()}")
    yield vector_set
    vector_set.drop()
