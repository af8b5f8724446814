import uuid
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_core.vectorstores import VectorStore

from dunlin._documents import Documents, all_of
from dunlin._nodes import Steps
from dunlin._sync import Client
from dunlin._types import Element, Hit, SetOptions, Where
from dunlin.langchain._filters import translate

Scored = list[tuple[Document, float]]

_BEST_FUSED_RANK = 2 / 61
"""The score of an element that is first in both rankings of a hybrid search."""


class DunlinVectorStore(VectorStore):
    """Keeps documents in one set, which the first write creates with `set_options`.

    Every search takes `filter` (a dict in LangChain's usual form), `where` (a Dunlin condition), `hybrid`, and the
    options of `VectorSet.search`, such as `text_weight` and `group_by`. A higher score is closer.
    """

    def __init__(
        self,
        set_name: str,
        embedding: Embeddings,
        *,
        client: Client | None = None,
        hybrid: bool = False,
        text_key: str = "text",
        set_options: SetOptions | None = None,
    ) -> None:
        self._documents = Documents(set_name, client, text_key, set_options)
        self._embedding = embedding
        self._hybrid = hybrid

    @property
    def embeddings(self) -> Embeddings:
        return self._embedding

    @classmethod
    def from_texts(
        cls,
        texts: list[str],
        embedding: Embeddings,
        metadatas: list[dict[str, Any]] | None = None,
        *,
        ids: list[str] | None = None,
        set_name: str = "langchain",
        **kwargs: Any,
    ) -> "DunlinVectorStore":
        store = cls(set_name, embedding, **kwargs)
        store.add_texts(texts, metadatas, ids=ids)
        return store

    def add_texts(
        self,
        texts: Iterable[str],
        metadatas: list[dict[str, Any]] | None = None,
        *,
        ids: list[str] | None = None,
        **kwargs: Any,
    ) -> list[str]:
        texts = list(texts)
        vectors = self._embedding.embed_documents(texts) if texts else []
        return self._documents.run(self._add(texts, vectors, metadatas, ids))

    async def aadd_texts(
        self,
        texts: Iterable[str],
        metadatas: list[dict[str, Any]] | None = None,
        *,
        ids: list[str] | None = None,
        **kwargs: Any,
    ) -> list[str]:
        texts = list(texts)
        vectors = await self._embedding.aembed_documents(texts) if texts else []
        return await self._documents.arun(self._add(texts, vectors, metadatas, ids))

    def delete(self, ids: list[str] | None = None, **kwargs: Any) -> bool:
        """By `ids`, or by `filter` or `where`, as in delete(filter={"source": "guide.md"})."""
        self._documents.run(self._documents.delete(ids, _condition(**kwargs)))
        return True

    async def adelete(self, ids: list[str] | None = None, **kwargs: Any) -> bool:
        await self._documents.arun(self._documents.delete(ids, _condition(**kwargs)))
        return True

    def get_by_ids(self, ids: Sequence[str], /) -> list[Document]:
        return [self._document(found) for found in self._documents.run(self._documents.get(ids))]

    async def aget_by_ids(self, ids: Sequence[str], /) -> list[Document]:
        return [self._document(found) for found in await self._documents.arun(self._documents.get(ids))]

    def similarity_search_with_score(self, query: str, k: int = 4, **kwargs: Any) -> Scored:
        return self._documents.run(self._search(self._embedding.embed_query(query), query, k, **kwargs))

    async def asimilarity_search_with_score(self, query: str, k: int = 4, **kwargs: Any) -> Scored:
        return await self._documents.arun(self._search(await self._embedding.aembed_query(query), query, k, **kwargs))

    def similarity_search(self, query: str, k: int = 4, **kwargs: Any) -> list[Document]:
        return _unscored(self.similarity_search_with_score(query, k, **kwargs))

    async def asimilarity_search(self, query: str, k: int = 4, **kwargs: Any) -> list[Document]:
        return _unscored(await self.asimilarity_search_with_score(query, k, **kwargs))

    def similarity_search_by_vector(self, embedding: list[float], k: int = 4, **kwargs: Any) -> list[Document]:
        return _unscored(self._documents.run(self._search(embedding, None, k, **kwargs)))

    async def asimilarity_search_by_vector(self, embedding: list[float], k: int = 4, **kwargs: Any) -> list[Document]:
        return _unscored(await self._documents.arun(self._search(embedding, None, k, **kwargs)))

    def max_marginal_relevance_search(
        self, query: str, k: int = 4, fetch_k: int = 20, lambda_mult: float = 0.5, **kwargs: Any
    ) -> list[Document]:
        return self.similarity_search(query, k, **_diverse(k, fetch_k, lambda_mult), **kwargs)

    async def amax_marginal_relevance_search(
        self, query: str, k: int = 4, fetch_k: int = 20, lambda_mult: float = 0.5, **kwargs: Any
    ) -> list[Document]:
        return await self.asimilarity_search(query, k, **_diverse(k, fetch_k, lambda_mult), **kwargs)

    def max_marginal_relevance_search_by_vector(
        self, embedding: list[float], k: int = 4, fetch_k: int = 20, lambda_mult: float = 0.5, **kwargs: Any
    ) -> list[Document]:
        return self.similarity_search_by_vector(embedding, k, **_diverse(k, fetch_k, lambda_mult), **kwargs)

    async def amax_marginal_relevance_search_by_vector(
        self, embedding: list[float], k: int = 4, fetch_k: int = 20, lambda_mult: float = 0.5, **kwargs: Any
    ) -> list[Document]:
        return await self.asimilarity_search_by_vector(embedding, k, **_diverse(k, fetch_k, lambda_mult), **kwargs)

    def _similarity_search_with_relevance_scores(self, query: str, k: int = 4, **kwargs: Any) -> Scored:
        return self._relevance(self.similarity_search_with_score(query, k, **kwargs), kwargs)

    async def _asimilarity_search_with_relevance_scores(self, query: str, k: int = 4, **kwargs: Any) -> Scored:
        return self._relevance(await self.asimilarity_search_with_score(query, k, **kwargs), kwargs)

    def _relevance(self, scored: Scored, options: Mapping[str, Any]) -> Scored:
        """LangChain's thresholds expect scores from 0 to 1."""
        by_rank = options.get("hybrid", self._hybrid) and options.get("text_weight") is None
        return [(document, min(1, score / _BEST_FUSED_RANK)) for document, score in scored] if by_rank else scored

    def _add(
        self,
        texts: list[str],
        vectors: list[list[float]],
        metadatas: list[dict[str, Any]] | None,
        ids: Sequence[str | None] | None,
    ) -> Steps[list[str]]:
        rows = zip(texts, metadatas or [{}] * len(texts), strict=True)
        attributes = [self._documents.attributes(text, metadata or {}) for text, metadata in rows]
        names = [str(uuid.uuid4()) if id is None else id for id in ids or [None] * len(texts)]
        return self._documents.add(names, vectors, attributes)

    def _search(
        self,
        vector: list[float],
        query: str | None,
        k: int,
        *,
        filter: Mapping[str, Any] | None = None,
        where: Where | None = None,
        hybrid: bool | None = None,
        **options: Any,
    ) -> Steps[Scored]:
        text = query if (self._hybrid if hybrid is None else hybrid) else None
        hits = yield from self._documents.search(vector, text=text, count=k, where=_condition(filter, where), **options)
        return [(self._document(hit), hit.score) for hit in hits]

    def _document(self, found: Hit | Element) -> Document:
        text, metadata = self._documents.split(found)
        return Document(id=found.id, page_content=text, metadata=metadata)


def _condition(filter: Mapping[str, Any] | None = None, where: Where | None = None) -> Where | None:
    return all_of(translate(filter), where)


def _diverse(k: int, fetch_k: int, lambda_mult: float) -> dict[str, Any]:
    return {"diversity": 1 - lambda_mult, "candidates": max(k, fetch_k)}


def _unscored(scored: Scored) -> list[Document]:
    return [document for document, _ in scored]
