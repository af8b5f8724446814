"""What the frameworks' stores share.

A chunk is an element whose attributes are its text and its metadata, side by side. That is also what `dunlin import`
makes of a table, so the stores can read an imported set, and each other's.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from dunlin import _reads, _writes
from dunlin._async import AsyncClient
from dunlin._errors import NotFoundError
from dunlin._nodes import Steps
from dunlin._sync import Client
from dunlin._types import Element, Hit, Json, SetOptions, Where

T = TypeVar("T")


def test(key: str, **tests: object) -> Where:
    """A key with a dot may name a nested field, or one that has the dot in its name."""
    literal = {"field": [key], **tests}
    return {"or": [literal, {"field": key, **tests}]} if "." in key and all(key.split(".")) else literal


def all_of(*conditions: Where | None) -> Where | None:
    """None if there is no condition."""
    given = [condition for condition in conditions if condition is not None]
    return {"and": given} if given else None


class Documents:
    """The chunks of one set. Until the first is stored there is no set, and reads find nothing."""

    def __init__(self, name: str, client: Client | None, text_key: str, options: SetOptions | None) -> None:
        self.client = client or Client()
        self._async_client = AsyncClient.like(self.client)
        self._name = name
        self._path = _reads.set_path(name)
        self._text_key = text_key
        self._options = options or {}

    def run(self, steps: Steps[T]) -> T:
        return self.client._run(steps)

    async def arun(self, steps: Steps[T]) -> T:
        return await self._async_client._run(steps)

    def attributes(self, text: str, metadata: Mapping[str, Any]) -> Json:
        if metadata.get(self._text_key, text) != text:
            raise ValueError(f"the metadata has the key {self._text_key!r}, which holds the text; set another text_key")
        return {**metadata, self._text_key: text}

    def split(self, found: Hit | Element) -> tuple[str, Json]:
        """The text and the metadata."""
        metadata = dict(found.attributes)
        if self._text_key not in metadata:
            raise ValueError(
                f"the element {found.id!r} of {self._name!r} has no attribute {self._text_key!r};"
                f" set text_key to the one of {list(metadata)} that holds the text"
            )
        text = metadata.pop(self._text_key)
        return "" if text is None else str(text), metadata

    def add(self, ids: list[str], vectors: Sequence[Sequence[float]], attributes: Sequence[Json]) -> Steps[list[str]]:
        if ids and not (yield from _reads.exists(self._path)):
            yield from _writes.create(self._path, len(vectors[0]), text_fields=[self._text_key], **self._options)
        yield from _writes.upsert(self._path, ids, vectors, attributes)
        return ids

    def search(self, vector: Sequence[float] | None, **options: Any) -> Steps[list[Hit]]:
        return _unless_missing(_reads.search(self._path, vector, **options), [])

    def get(
        self, ids: Sequence[str], where: Where | None = None, *, with_vectors: bool = False
    ) -> Steps[list[Element]]:
        """Of those with these ids, the ones that match."""
        if where is None:
            return (yield from _unless_missing(_reads.get(self._path, ids, with_vectors=with_vectors), []))
        wanted = set(ids)
        return [found for found in (yield from self.matching(where, with_vectors=with_vectors)) if found.id in wanted]

    def matching(self, where: Where | None, *, with_vectors: bool = False) -> Steps[list[Element]]:
        found: list[Element] = []
        after = None
        while True:
            steps = _reads.page(self._path, where, None, with_vectors, after)
            page, after = yield from _unless_missing(steps, ([], None))
            found += page
            if after is None:
                return found

    def delete(self, ids: Sequence[str] | None, where: Where | None) -> Steps[int]:
        """Removes the elements that have one of the ids and also match. One of the two must be given."""
        if ids is None and where is None:
            raise ValueError("give ids or a filter; nothing is deleted without them")
        if ids is not None and where is not None:
            where = all_of({"ids": _reads.names_of(ids)}, where)
            ids = None
        return _unless_missing(_writes.delete(self._path, ids, where=where), 0)


def _unless_missing(steps: Steps[T], otherwise: T) -> Steps[T]:
    try:
        return (yield from steps)
    except NotFoundError as error:
        if error.field != "set":
            raise
        return otherwise
