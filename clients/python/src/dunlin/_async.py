"""The client for asyncio."""

import asyncio
import functools
import ssl
from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import httpx

from dunlin import _reads, _writes
from dunlin._errors import DunlinError
from dunlin._nodes import DEFAULT_TIMEOUT, Nodes, Request, Steps
from dunlin._sync import Client
from dunlin._types import Element, Json, Where

P = ParamSpec("P")
T = TypeVar("T")


class AsyncClient:
    """As `Client`, with calls that are awaited. It may be used under one event loop after another."""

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
        self._pools: dict[asyncio.AbstractEventLoop, httpx.AsyncClient] = {}

    @classmethod
    def like(cls, client: Client) -> "AsyncClient":
        """With the nodes and the settings of a blocking client."""
        twin = cls.__new__(cls)
        twin._nodes, twin._verify, twin._pools = client._nodes, client._verify, {}
        return twin

    def set(self, name: str) -> "AsyncVectorSet":
        """A set or an alias, which need not exist yet. This sends nothing."""
        return AsyncVectorSet(self, name)

    async def sets(self) -> list[str]:
        return await self._run(_reads.set_names())

    async def request(self, method: str, path: str, body: object = None) -> Json:
        """Calls any route."""
        return await self._run(_reads.call(method, path, body))

    async def close(self) -> None:
        if pool := self._pools.pop(asyncio.get_running_loop(), None):
            await pool.aclose()

    async def __aenter__(self) -> "AsyncClient":
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _pool(self) -> httpx.AsyncClient:
        """A connection belongs to the loop that opened it, and frameworks often start a new loop for each call."""
        loop = asyncio.get_running_loop()
        if loop not in self._pools:
            alive = {other: pool for other, pool in self._pools.items() if not other.is_closed()}
            self._pools = alive | {loop: httpx.AsyncClient(verify=self._verify)}
        return self._pools[loop]

    async def _run(self, steps: Steps[T]) -> T:
        try:
            request = next(steps)
            while True:
                try:
                    reply = await self._send(request)
                except DunlinError as error:
                    request = steps.throw(error)
                else:
                    request = steps.send(reply)
        except StopIteration as end:
            return cast(T, end.value)

    async def _send(self, request: Request) -> Json:
        tries = self._nodes.exchange(request)
        outcome: httpx.Response | httpx.RequestError | None = None
        while True:
            try:
                step = tries.send(outcome)
            except StopIteration as end:
                return cast(Json, end.value)
            if isinstance(step, httpx.Request):
                try:
                    outcome = await self._pool().send(step)
                except httpx.RequestError as error:
                    outcome = error
            else:
                await asyncio.sleep(step)


def _awaited(
    operation: Callable[Concatenate[str, P], Steps[T]],
) -> Callable[Concatenate["AsyncVectorSet", P], Coroutine[Any, Any, T]]:
    @functools.wraps(operation)
    async def method(self: "AsyncVectorSet", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await self.client._run(operation(_reads.set_path(self.name), *args, **kwargs))

    return method


class AsyncVectorSet:
    """As `VectorSet`, with calls that are awaited."""

    def __init__(self, client: AsyncClient, name: str) -> None:
        self.client = client
        self.name = name

    create = _awaited(_writes.create)
    describe = _awaited(_reads.describe)
    exists = _awaited(_reads.exists)
    drop = _awaited(_writes.drop)

    upsert = _awaited(_writes.upsert)
    upsert_frame = _awaited(_writes.upsert_frame)
    replace = _awaited(_writes.replace)
    update = _awaited(_writes.update)
    delete = _awaited(_writes.delete)

    search = _awaited(_reads.search)
    get = _awaited(_reads.get)
    count = _awaited(_reads.count)
    facets = _awaited(_reads.facets)

    async def scan(
        self, where: Where | None = None, *, filter: str | None = None, with_vectors: bool = False
    ) -> AsyncIterator[Element]:
        """The elements that match, or all, in the order of their ids."""
        after = None
        while True:
            steps = _reads.page(_reads.set_path(self.name), where, filter, with_vectors, after)
            page, after = await self.client._run(steps)
            for element in page:
                yield element
            if after is None:
                return
