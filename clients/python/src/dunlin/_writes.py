"""The operations that change a set. Each takes the set's path first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from typing import Any, TypeAlias

from dunlin import _frames, _wire
from dunlin._errors import DunlinError, NotFoundError
from dunlin._nodes import Request, Steps
from dunlin._reads import IDS_AT_ONCE, body_of, names_of
from dunlin._types import Json, Vector, Where, Written

Attributes: TypeAlias = Iterable[Mapping[str, Any] | None] | None

_BATCH_BYTES = 4 << 20


def create(
    path: str,
    /,
    dimensions: int,
    *,
    text_fields: Sequence[str] = (),
    language: str | None = None,
    metric: str | None = None,
    quantization: str | None = None,
    index: str | None = None,
    replicas: int | None = None,
    partitions: int | None = None,
) -> Steps[bool]:
    """Creates the set, and tells whether it is new. One that exists must agree with the settings that are given.

    `text_fields` are the attributes that can be searched by keyword.
    """
    if language is not None and not text_fields:
        raise ValueError("language needs text_fields")
    fields = [text_fields] if isinstance(text_fields, str) else list(text_fields)
    body = body_of(
        dimensions=dimensions,
        text={"fields": fields, "language": language} if fields else None,
        metric=metric,
        quantization=quantization,
        index=index,
        replicas=replicas,
        partitions=partitions,
    )
    return bool((yield Request("PUT", path, body, repeatable=True))["created"])


def drop(path: str, /) -> Steps[bool]:
    """Deletes the set, and tells whether there was one."""
    try:
        yield Request("DELETE", path)
    except NotFoundError:
        return False
    return True


def upsert(
    path: str,
    /,
    ids: Iterable[str | int],
    vectors: Iterable[Vector],
    attributes: Attributes = None,
    *,
    ttl_seconds: float | None = None,
    batch_size: int = 1000,
) -> Steps[Written]:
    """Stores elements in batches, each of which commits whole. A missing set is created with the default settings.

    `vectors` may be a matrix. Without `attributes`, elements that exist keep theirs.
    """
    return _store(path, _items(ids, vectors, attributes, ttl_seconds), batch_size)


def upsert_frame(
    path: str,
    /,
    frame: Any,
    *,
    id_column: str = "id",
    vector_column: str = "embedding",
    ttl_seconds: float | None = None,
    batch_size: int = 1000,
) -> Steps[Written]:
    """As `upsert`, for a frame of pandas or Polars, or an Arrow table. Its other columns become attributes."""

    def items() -> Iterator[bytes]:
        for row in _frames.rows(frame):
            for parameter, column in (("id_column", id_column), ("vector_column", vector_column)):
                if column not in row:
                    raise ValueError(f"the frame has no column {column!r}; give one of {list(row)} as {parameter}")
            yield _item(row.pop(id_column), row.pop(vector_column), {"attributes": row}, ttl_seconds)

    return _store(path, items(), batch_size)


def replace(
    path: str, /, where: Where, ids: Iterable[str | int], vectors: Iterable[Vector], attributes: Attributes = None
) -> Steps[Written]:
    """Removes what matches and stores these elements in one commit, as when a document has changed."""
    elements = b",".join(_items(ids, vectors, attributes, None))
    body = b'{"remove":%b,"elements":[%b]}' % (_wire.encode({"where": where}), elements)
    reply = yield Request("POST", f"{path}/elements", body)
    return Written(reply["created"], reply["updated"], reply["removed"])


def update(
    path: str,
    /,
    merge: Mapping[str, Any],
    ids: Iterable[str | int] | None = None,
    *,
    where: Where | None = None,
    filter: str | None = None,
) -> Steps[int]:
    """Merges into the attributes of the chosen elements, and counts them. None removes a field."""
    return _each(f"{path}/update", "updated", ids, where=where, filter=filter, merge=merge)


def delete(
    path: str, /, ids: Iterable[str | int] | None = None, *, where: Where | None = None, filter: str | None = None
) -> Steps[int]:
    """Removes the chosen elements, and counts them."""
    return _each(f"{path}/delete", "removed", ids, where=where, filter=filter)


def _each(path: str, counted: str, ids: Iterable[str | int] | None, **fields: object) -> Steps[int]:
    if ids is None:
        return int((yield Request("POST", path, body_of(**fields)))[counted])
    names = names_of(ids)
    total = 0
    for start in range(0, len(names), IDS_AT_ONCE):
        total += (yield Request("POST", path, body_of(ids=names[start : start + IDS_AT_ONCE], **fields)))[counted]
    return total


def _items(
    ids: Iterable[str | int], vectors: Iterable[Vector], attributes: Attributes, ttl_seconds: float | None
) -> Iterator[bytes]:
    if isinstance(ids, str) or isinstance(attributes, Mapping):
        raise TypeError("ids and attributes are lists, with an item for each vector")
    if hasattr(vectors, "columns"):
        vectors = vectors.to_numpy()  # type: ignore[attr-defined]
    if hasattr(attributes, "columns"):
        attributes = list(_frames.rows(attributes))
    columns: list[object] = [ids, vectors, attributes]
    lengths = [len(column) for column in columns if isinstance(column, Sized)]
    if len(set(lengths)) > 1:
        raise ValueError(f"ids, vectors and attributes must be equally many, but their lengths are {lengths}")
    if attributes is None:
        return (_item(id, vector, {}, ttl_seconds) for id, vector in zip(ids, vectors, strict=True))
    rows = zip(ids, vectors, attributes, strict=True)
    return (_item(id, vector, {"attributes": given}, ttl_seconds) for id, vector, given in rows)


def _item(id: str | int, vector: Vector, attributes: Json, ttl_seconds: float | None) -> bytes:
    expiry = {} if ttl_seconds is None else {"ttlSeconds": ttl_seconds}
    return _wire.encode({"id": _wire.name(id), "vector": _wire.vector(vector), **attributes, **expiry})


def _store(path: str, items: Iterator[bytes], batch_size: int) -> Steps[Written]:
    created = updated = 0
    for batch in _batches(items, batch_size):
        try:
            reply = yield Request("POST", f"{path}/elements", b'{"elements":[%b]}' % b",".join(batch))
        except DunlinError as error:
            error.stored = created + updated
            if error.stored:
                error.args = (f"{error} (in the batch after the first {error.stored} elements, which are stored)",)
            raise
        created += reply["created"]
        updated += reply["updated"]
    return Written(created, updated)


def _batches(items: Iterator[bytes], most: int) -> Iterator[list[bytes]]:
    batch: list[bytes] = []
    size = 0
    for item in items:
        batch.append(item)
        size += len(item)
        if len(batch) >= most or size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
