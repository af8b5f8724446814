"""The client whose calls block."""

import functools
import ssl
import time
from collections.abc import Callable, Iterator
from typing import Concatenate, ParamSpec, TypeVar, cast

import httpx

from dunlin import _reads, _writes
from dunlin._errors import DunlinError
from dunlin._nodes import DEFAULT_TIMEOUT, Nodes, Request, Steps
from dunlin._types import Element, Json, Where

P = ParamSpec("P")
T = TypeVar("T")


class Client:
    """Talks to the HTTP port of a node, or of several nodes of one cluster. Any thread may call.

    Without `urls` it takes DUNLIN_URL or else http://127.0.0.1:8080, and without `api_key` DUNLIN_API_KEY.
    `timeout` is the longest silence on one try, in seconds. `retries` counts the further rounds of all nodes.
    """

    def __init__(
        self,
        *urls: str,
        api_key: str | None = None,
        db: int = 0,
        timeout: float = DEFAULT_TIMEOUT,
        retries: int = 5,
        verify: ssl.SSLContext | bool = True,
    ) -> None:
        self._nodes = Nodes(urls, api_key, db, timeout, retries)
        self._verify = verify
        self._http = httpx.Client(verify=verify)

    def set(self, name: str) -> "VectorSet":
        """A set or an alias, which need not exist yet. This sends nothing."""
        return VectorSet(self, name)

    def sets(self) -> list[str]:
        return self._run(_reads.set_names())

    def request(self, method: str, path: str, body: object = None) -> Json:
        """Calls any route, such as ("PUT", "/v1/aliases/live", {"set": "v2"})."""
        return self._run(_reads.call(method, path, body))

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self, steps: Steps[T]) -> T:
        try:
            request = next(steps)
            while True:
                try:
                    reply = self._send(request)
                except DunlinError as error:
                    request = steps.throw(error)
                else:
                    request = steps.send(reply)
        except StopIteration as end:
            return cast(T, end.value)

    def _send(self, request: Request) -> Json:
        tries = self._nodes.exchange(request)
        outcome: httpx.Response | httpx.RequestError | None = None
        while True:
            try:
                step = tries.send(outcome)
            except StopIteration as end:
                return cast(Json, end.value)
            if isinstance(step, httpx.Request):
                try:
                    outcome = self._http.send(step)
                except httpx.RequestError as error:
                    outcome = error
            else:
                time.sleep(step)


def _blocking(operation: Callable[Concatenate[str, P], Steps[T]]) -> Callable[Concatenate["VectorSet", P], T]:
    @functools.wraps(operation)
    def method(self: "VectorSet", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self.client._run(operation(_reads.set_path(self.name), *args, **kwargs))

    return method


class VectorSet:
    """A named set of elements, each with an id, a vector and attributes."""

    def __init__(self, client: Client, name: str) -> None:
        self.client = client
        self.name = name

    create = _blocking(_writes.create)
    describe = _blocking(_reads.describe)
    exists = _blocking(_reads.exists)
    drop = _blocking(_writes.drop)

    upsert = _blocking(_writes.upsert)
    upsert_frame = _blocking(_writes.upsert_frame)
    replace = _blocking(_writes.replace)
    update = _blocking(_writes.update)
    delete = _blocking(_writes.delete)

    search = _blocking(_reads.search)
    get = _blocking(_reads.get)
    count = _blocking(_reads.count)
    facets = _blocking(_reads.facets)

    def scan(
        self, where: Where | None = None, *, filter: str | None = None, with_vectors: bool = False
    ) -> Iterator[Element]:
        """The elements that match, or all, in the order of their ids."""
        after = None
        while True:
            page, after = self.client._run(_reads.page(_reads.set_path(self.name), where, filter, with_vectors, after))
            yield from page
            if after is None:
                return
