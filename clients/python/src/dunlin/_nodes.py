"""Which node gets a request, and when a failed request may be sent again."""

import os
import random
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import httpx

from dunlin._errors import DunlinError, NotFoundError, OutcomeUnknownError, UnavailableError
from dunlin._types import Json

T = TypeVar("T")

DEFAULT_TIMEOUT = 65.0
"""A little more than a node waits for an outcome itself."""

_CONNECT_TIMEOUT = 3.0
_LONGEST_PAUSE = 2.0
_NOT_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: bytes | None = None
    repeatable: bool = False
    """Whether it may be sent again even if it has already been carried out."""


Steps: TypeAlias = Generator[Request, Json, T]
"""An operation with no I/O of its own: it yields requests, and is sent their replies or thrown their errors.

That lets the blocking client and the asynchronous one share every operation.
"""


class Nodes:
    """Requests go to one node for as long as it answers, and then to the next. Any thread may call."""

    def __init__(self, urls: Sequence[str], api_key: str | None, db: int, timeout: float, retries: int) -> None:
        given = urls or os.environ.get("DUNLIN_URL", "http://127.0.0.1:8080").split(",")
        self._urls = [url.strip().rstrip("/") for url in given]
        for url in self._urls:
            if not url.startswith(("http://", "https://")):
                raise ValueError(f"a node's address is that of its HTTP port, such as http://127.0.0.1:8080: {url!r}")
        key = os.environ.get("DUNLIN_API_KEY") if api_key is None else api_key
        self._headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {key}"} if key else {})
        self._timeout = httpx.Timeout(timeout, connect=min(timeout, _CONNECT_TIMEOUT))
        self._db = db
        self._retries = retries
        self._current = 0

    def exchange(
        self, request: Request
    ) -> Generator[httpx.Request | float, httpx.Response | httpx.RequestError | None, Json]:
        """Yields each try and is sent its outcome. Between rounds of the nodes it yields the seconds to wait."""
        count = len(self._urls)
        first = self._current
        for attempt in range((self._retries + 1) * count):
            if attempt > 0 and attempt % count == 0:
                yield min(_LONGEST_PAUSE, 0.1 * 2 ** (attempt // count)) * random.uniform(0.5, 1)
            node = (first + attempt) % count
            outcome = yield self._build(self._urls[node], request)
            assert outcome is not None
            try:
                return _read(outcome, request, self._urls[node])
            except (UnavailableError, OutcomeUnknownError) as error:
                self._current = (node + 1) % count
                if isinstance(error, OutcomeUnknownError):
                    raise
                failure = error
        raise failure

    def _build(self, url: str, request: Request) -> httpx.Request:
        path = request.path
        if self._db and path.startswith(("/v1/sets", "/v1/search", "/v1/aliases")) and "db=" not in path:
            path += f"{'&' if '?' in path else '?'}db={self._db}"
        extensions = {"timeout": self._timeout.as_dict()}
        return httpx.Request(
            request.method, url + path, headers=self._headers, content=request.body, extensions=extensions
        )


def _read(outcome: httpx.Response | httpx.RequestError, request: Request, url: str) -> Json:
    unanswered = UnavailableError if request.repeatable else OutcomeUnknownError
    doubt = "" if request.repeatable else "; the write may or may not be committed"
    if isinstance(outcome, _NOT_SENT):
        raise UnavailableError(f"cannot connect to {url}: {outcome!r}") from outcome
    if isinstance(outcome, httpx.RequestError):
        raise unanswered(f"{url} did not answer: {outcome!r}{doubt}") from outcome

    status = outcome.status_code
    try:
        reply = outcome.json()
    except ValueError:
        reply = None
    if isinstance(reply, dict) and outcome.is_success:
        return reply
    if not isinstance(reply, dict) or "code" not in reply:
        # A proxy's own reply says nothing about what the node has done.
        foreign = f"{url} answered {status}, and not as Dunlin does"
        raise unanswered(foreign + doubt, status) if status >= 500 else DunlinError(foreign, status)
    kinds = {"unavailable": UnavailableError, "too-many-connections": UnavailableError, "not-found": NotFoundError}
    kind = unanswered if reply["code"] == "outcome-unknown" else kinds.get(reply["code"], DunlinError)
    raise kind(str(reply.get("detail")), status, reply["code"], reply.get("field"))
