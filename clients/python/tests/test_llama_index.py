from typing import Any

import pytest
from dunlin import VectorSet
from dunlin.llama_index import DunlinVectorStore
from llama_index.core.schema import NodeRelationship, RelatedNodeInfo, TextNode
from llama_index.core.vector_stores.types import MetadataFilter, MetadataFilters, VectorStoreQuery


def node(id: str, document: str, text: str, vector: list[float], **metadata: Any) -> TextNode:
    source = {NodeRelationship.SOURCE: RelatedNodeInfo(node_id=document)}
    return TextNode(id_=id, text=text, embedding=vector, metadata=metadata, relationships=source)


NODES = [
    node("a", "knots", "red knot", [1, 0], grams=140, tags=["arctic", "wader"], doc_id="mine"),
    node("b", "knots", "great knot", [1, 0.0625], grams=160, tags=["wader"]),
    node("c", "others", "ruff", [1, -1], grams=180, tags=[]),
    node("d", "others", "dunlin", [-1, 0.25]),
]


@pytest.fixture
def store(birds: VectorSet) -> DunlinVectorStore:
    store = DunlinVectorStore(birds.name, client=birds.client)
    assert store.get_nodes() == []
    store.add(NODES)
    return store


def found(store: DunlinVectorStore, count: int = 4, **query: Any) -> str:
    return "".join(store.query(VectorStoreQuery(query_embedding=[1, 0.01], similarity_top_k=count, **query)).ids or [])


def test_nodes_come_back_whole(store: DunlinVectorStore) -> None:
    assert store.get_nodes() == NODES


@pytest.mark.parametrize(
    ("key", "operator", "value", "expected"),
    [
        ("grams", "==", 160, "b"),
        ("grams", "!=", 160, "acd"),
        ("grams", ">=", 160, "bc"),
        ("grams", "<", 160, "a"),
        ("grams", "in", [140, 180], "ac"),
        ("grams", "nin", [140, 180], "bd"),
        ("tags", "any", ["arctic", "tern"], "a"),
        ("tags", "all", ["arctic", "wader"], "a"),
        ("tags", "contains", "wader", "ab"),
        ("tags", "is_empty", None, "cd"),
        ("text", "text_match", "eat k", "b"),
        ("text", "text_match_insensitive", "KNOT", "ab"),
        ("doc_id", "==", "mine", "a"),
    ],
)
def test_filter(store: DunlinVectorStore, key: str, operator: str, value: Any, expected: str) -> None:
    test = MetadataFilter(key=key, operator=operator, value=value)
    assert found(store, filters=MetadataFilters(filters=[test])) == expected
    others = "".join(id for id in "abcd" if id not in expected)
    assert found(store, filters=MetadataFilters(filters=[MetadataFilters(filters=[test])], condition="not")) == others


def test_modes(store: DunlinVectorStore) -> None:
    assert found(store, 1, mode="hybrid", query_str="dunlin") == "d"
    assert found(store, 1, mode="hybrid", query_str="dunlin", alpha=1) == "a"
    assert found(store, mode="text_search", query_str="ruff") == "c"
    assert found(store, 2, mode="mmr", mmr_threshold=1) == "ab"
    assert found(store, 2, mode="mmr", mmr_threshold=0.3) == "ad"
    assert found(store, doc_ids=["others"], node_ids=["a", "d"]) == "d"


async def test_document_is_deleted_with_all_its_nodes(store: DunlinVectorStore) -> None:
    await store.adelete("knots")
    store.delete_nodes([])
    assert found(store) == "cd"
    store.clear()
    assert await store.aget_nodes() == []


def test_imported_rows_are_nodes_of_their_documents(birds: VectorSet) -> None:
    birds.upsert(["a", "b"], [[1, 0], [0, 1]], [{"text": "knot", "page": 7}, {"text": "ruff", "page": 8}])
    store = DunlinVectorStore(birds.name, client=birds.client, document_key="page")
    store.delete("7")
    assert [(each.get_content(), each.ref_doc_id, each.metadata) for each in store.get_nodes()] == [
        ("ruff", "8", {"page": 8})
    ]


def test_boolean_is_matched_by_its_name(birds: VectorSet) -> None:
    birds.upsert(["a", "b"], [[1, 0], [0, 1]], [{"text": "knot", "rare": True}, {"text": "ruff", "rare": False}])
    store = DunlinVectorStore(birds.name, client=birds.client)
    assert found(store, filters=MetadataFilters(filters=[MetadataFilter(key="rare", value="true")])) == "a"
