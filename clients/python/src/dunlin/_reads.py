"""The operations that change nothing, and so can always be sent again. Those on a set take its path first."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from dunlin import _wire
from dunlin._errors import NotFoundError
from dunlin._nodes import Request, Steps
from dunlin._types import Element, Hit, Json, Vector, Where

IDS_AT_ONCE = 1000


def set_path(name: str) -> str:
    return f"/v1/sets/{_wire.segment(name)}"


def body_of(**fields: object) -> bytes:
    return _wire.encode({field: value for field, value in fields.items() if value is not None})


def names_of(ids: Iterable[str | int]) -> list[str | Json]:
    if isinstance(ids, str):
        raise TypeError("ids must be a list, and not one string")
    return [_wire.name(id) for id in ids]


def call(method: str, path: str, body: object) -> Steps[Json]:
    return (yield Request(method, path, None if body is None else _wire.encode(body), method == "GET"))


def set_names() -> Steps[list[str]]:
    names: list[str] = []
    path = "/v1/sets?limit=1000"
    while path:
        page = yield Request("GET", path, repeatable=True)
        names += (_wire.read_name(found["name"]) for found in page["sets"])
        path = page["next"]
    return names


def describe(path: str, /) -> Steps[Json]:
    """The set's settings, size and placement, as the HTTP API gives them."""
    return (yield Request("GET", path, repeatable=True))


def exists(path: str, /) -> Steps[bool]:
    try:
        yield from describe(path)
    except NotFoundError:
        return False
    return True


def search(
    path: str,
    /,
    vector: Vector | None = None,
    *,
    text: str | None = None,
    element: str | None = None,
    count: int = 10,
    where: Where | None = None,
    filter: str | None = None,
    text_weight: float | None = None,
    diversity: float | None = None,
    candidates: int | None = None,
    group_by: str | None = None,
    group_limit: int | None = None,
    min_score: float | None = None,
    offset: int | None = None,
    ef: int | None = None,
    exact: bool = False,
    fields: Sequence[str] | None = None,
    with_vectors: bool = False,
    consistency: Literal["owner", "replica"] | None = None,
) -> Steps[list[Hit]]:
    """The best elements for a vector or a stored element, for keywords, or for both together.

    A hybrid search fuses its two rankings by rank, or with `text_weight` by score. `diversity`, from 0 to 1, reranks by
    maximal marginal relevance. `fields` limits the attributes that come back.
    """
    reply = yield _post(
        f"{path}/search",
        vector=None if vector is None else _wire.vector(vector),
        text=text,
        element=None if element is None else _wire.name(element),
        count=count,
        where=where,
        filter=filter,
        fusion=None if text_weight is None else {"textWeight": text_weight},
        diversity=diversity,
        candidates=candidates,
        groupBy=group_by,
        groupLimit=group_limit,
        minScore=min_score,
        offset=offset,
        ef=ef,
        exact=exact or None,
        fields=fields,
        withAttributes=True,
        withVectors=with_vectors,
        consistency=consistency,
    )
    return [_wire.hit(result) for result in reply["results"]]


def get(path: str, /, ids: Iterable[str | int], *, with_vectors: bool = False) -> Steps[list[Element]]:
    """The elements with these ids, in that order. Those that are missing are left out."""
    names = names_of(ids)
    found: list[Element] = []
    for start in range(0, len(names), IDS_AT_ONCE):
        reply = yield _post(f"{path}/get", ids=names[start : start + IDS_AT_ONCE], withVectors=with_vectors)
        found += map(_wire.element, reply["elements"])
    return found


def page(
    path: str, where: Where | None, filter: str | None, with_vectors: bool, after: object
) -> Steps[tuple[list[Element], object]]:
    """Some of the elements that match, and the `after` of the next page, which is None at the end."""
    reply = yield _post(f"{path}/get", where=where, filter=filter, withVectors=with_vectors, after=after, limit=500)
    return [_wire.element(found) for found in reply["elements"]], reply["next"]


def count(path: str, /, where: Where | None = None, *, filter: str | None = None) -> Steps[int]:
    """The number of elements that match, or of all."""
    return int((yield _post(f"{path}/count", where=where, filter=filter))["count"])


def facets(
    path: str, /, field: str, *, where: Where | None = None, filter: str | None = None, limit: int | None = None
) -> Steps[list[tuple[Any, int]]]:
    """The values of an attribute with their counts, the most frequent first."""
    reply = yield _post(f"{path}/facets", field=field, where=where, filter=filter, limit=limit)
    return [(facet["value"], facet["count"]) for facet in reply["values"]]


def _post(path: str, /, **fields: object) -> Request:
    return Request("POST", path, body_of(**fields), repeatable=True)
