from collections.abc import Sequence
from typing import Any

from llama_index.core.bridge.pydantic import PrivateAttr
from llama_index.core.schema import BaseNode, MetadataMode, NodeRelationship, RelatedNodeInfo, TextNode
from llama_index.core.vector_stores.types import (
    BasePydanticVectorStore,
    MetadataFilters,
    VectorStoreQuery,
    VectorStoreQueryMode,
    VectorStoreQueryResult,
)
from llama_index.core.vector_stores.utils import metadata_dict_to_node, node_to_metadata_dict

from dunlin._documents import Documents, all_of, test
from dunlin._nodes import Steps
from dunlin._sync import Client
from dunlin._types import Element, Hit, Json, SetOptions, Where
from dunlin.llama_index._filters import translate

_NODE_FIELDS = ("_node_content", "_node_type")
"""Where LlamaIndex keeps the rest of a node, such as its relationships."""

_EVERYTHING: Where = {"and": []}


class DunlinVectorStore(BasePydanticVectorStore):
    """Keeps nodes in one set, which the first write creates with `set_options`.

    `document_key` is the attribute that names a node's document, which `delete` goes by. A query takes `where` (a
    Dunlin condition) and the options of `VectorSet.search` among its `vector_store_kwargs`.
    """

    stores_text: bool = True
    set_name: str
    document_key: str = "ref_doc_id"

    _documents: Documents = PrivateAttr()

    def __init__(
        self,
        set_name: str,
        *,
        client: Client | None = None,
        text_key: str = "text",
        document_key: str = "ref_doc_id",
        set_options: SetOptions | None = None,
    ) -> None:
        fields: Json = {"set_name": set_name, "document_key": document_key}
        super().__init__(**fields)
        self._documents = Documents(set_name, client, text_key, set_options)

    @classmethod
    def class_name(cls) -> str:
        return "DunlinVectorStore"

    @property
    def client(self) -> Client:
        return self._documents.client

    def add(self, nodes: Sequence[BaseNode], **kwargs: Any) -> list[str]:
        return self._documents.run(self._add(nodes))

    async def async_add(self, nodes: Sequence[BaseNode], **kwargs: Any) -> list[str]:
        return await self._documents.arun(self._add(nodes))

    def delete(self, ref_doc_id: str, **delete_kwargs: Any) -> None:
        """Removes all the nodes of a document."""
        self._documents.run(self._documents.delete(None, self._of_documents([ref_doc_id])))

    async def adelete(self, ref_doc_id: str, **delete_kwargs: Any) -> None:
        await self._documents.arun(self._documents.delete(None, self._of_documents([ref_doc_id])))

    def delete_nodes(
        self, node_ids: list[str] | None = None, filters: MetadataFilters | None = None, **delete_kwargs: Any
    ) -> None:
        self._documents.run(self._documents.delete(node_ids, translate(filters)))

    async def adelete_nodes(
        self, node_ids: list[str] | None = None, filters: MetadataFilters | None = None, **delete_kwargs: Any
    ) -> None:
        await self._documents.arun(self._documents.delete(node_ids, translate(filters)))

    def clear(self) -> None:
        """Removes every node, and keeps the set with its settings."""
        self._documents.run(self._documents.delete(None, _EVERYTHING))

    async def aclear(self) -> None:
        await self._documents.arun(self._documents.delete(None, _EVERYTHING))

    def get_nodes(self, node_ids: list[str] | None = None, filters: MetadataFilters | None = None) -> list[BaseNode]:
        return self._documents.run(self._get(node_ids, filters))

    async def aget_nodes(
        self, node_ids: list[str] | None = None, filters: MetadataFilters | None = None
    ) -> list[BaseNode]:
        return await self._documents.arun(self._get(node_ids, filters))

    def query(self, query: VectorStoreQuery, **kwargs: Any) -> VectorStoreQueryResult:
        return self._documents.run(self._query(query, **kwargs))

    async def aquery(self, query: VectorStoreQuery, **kwargs: Any) -> VectorStoreQueryResult:
        return await self._documents.arun(self._query(query, **kwargs))

    def _add(self, nodes: Sequence[BaseNode]) -> Steps[list[str]]:
        ids = [node.node_id for node in nodes]
        return self._documents.add(ids, [node.get_embedding() for node in nodes], [*map(self._attributes, nodes)])

    def _get(self, ids: list[str] | None, filters: MetadataFilters | None) -> Steps[list[BaseNode]]:
        where = translate(filters)
        if ids is None:
            found = yield from self._documents.matching(where, with_vectors=True)
        else:
            found = yield from self._documents.get(ids, where, with_vectors=True)
        return [self._node(element) for element in found]

    def _query(
        self, query: VectorStoreQuery, where: Where | None = None, mmr_threshold: float | None = None, **options: Any
    ) -> Steps[VectorStoreQueryResult]:
        vector = query.query_embedding
        ranking: Json = {"count": query.similarity_top_k}
        if query.mode == VectorStoreQueryMode.HYBRID:
            weight = None if query.alpha is None else 1 - query.alpha
            ranking = {"count": query.hybrid_top_k or ranking["count"], "text": _words(query), "text_weight": weight}
        elif query.mode in (VectorStoreQueryMode.TEXT_SEARCH, VectorStoreQueryMode.SPARSE):
            vector = None
            ranking = {"count": query.sparse_top_k or ranking["count"], "text": _words(query)}
        elif query.mode == VectorStoreQueryMode.MMR:
            ranking["diversity"] = 1 - next(t for t in (query.mmr_threshold, mmr_threshold, 0.5) if t is not None)
        elif query.mode != VectorStoreQueryMode.DEFAULT:
            raise ValueError(f"the query mode {query.mode.value} is not one of default, hybrid, text_search and mmr")

        # A retriever passes an empty list when it has no ids to keep to.
        condition = all_of(
            translate(query.filters),
            where,
            {"ids": query.node_ids} if query.node_ids else None,
            self._of_documents(query.doc_ids) if query.doc_ids else None,
        )
        hits = yield from self._documents.search(vector, where=condition, **(ranking | options))
        return VectorStoreQueryResult(
            nodes=[self._node(hit) for hit in hits],
            similarities=[hit.score for hit in hits],
            ids=[hit.id for hit in hits],
        )

    def _of_documents(self, ids: list[str]) -> Where:
        """An imported table may number its documents, and LlamaIndex knows those numbers as strings."""
        numbers = [int(id) for id in ids if id.isascii() and id.isdigit() and id == str(int(id))]
        return test(self.document_key, **{"in": [*ids, *numbers]})

    def _attributes(self, node: BaseNode) -> Json:
        # The metadata is kept only beside the text, so that a change to the attributes shows in the node.
        bare = node_to_metadata_dict(node.model_copy(update={"metadata": {}}), remove_text=True)
        document = {} if node.ref_doc_id is None else {self.document_key: node.ref_doc_id}
        if node.metadata.get(self.document_key, node.ref_doc_id) != node.ref_doc_id and document:
            raise ValueError(f"the metadata's {self.document_key!r} is not the id of the node's document")
        metadata = {**node.metadata, **document, **{field: bare[field] for field in _NODE_FIELDS}}
        return self._documents.attributes(node.get_content(MetadataMode.NONE), metadata)

    def _node(self, found: Hit | Element) -> BaseNode:
        text, metadata = self._documents.split(found)
        stored = {field: metadata.pop(field) for field in _NODE_FIELDS if field in metadata}
        node = metadata_dict_to_node(stored, text) if stored else TextNode(id_=found.id, text=text)
        document = metadata.get(self.document_key)
        if node.ref_doc_id is None and document is not None:
            node.relationships[NodeRelationship.SOURCE] = RelatedNodeInfo(node_id=str(document))
        if self.document_key == "ref_doc_id":
            metadata.pop(self.document_key, None)
        node.metadata = metadata
        node.embedding = found.vector
        return node


def _words(query: VectorStoreQuery) -> str:
    if query.query_str is None:
        raise ValueError(f"a query in the mode {query.mode.value} needs query_str")
    return query.query_str
