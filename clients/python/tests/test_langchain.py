from typing import Any

import pytest
from dunlin import VectorSet
from dunlin.langchain import DunlinVectorStore
from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings

PLACES = {"red knot": [1.0, 0.0], "great knot": [1.0, 0.05], "ruff": [1.0, -1.0], "dunlin": [-1.0, 0.2]}
DOCUMENTS = [
    Document("red knot", id="a", metadata={"source": "knots", "grams": 140, "tags": ["arctic"], "file.name": "x"}),
    Document("great knot", id="b", metadata={"source": "knots", "grams": 160, "file": {"name": "x"}}),
    Document("ruff", id="c", metadata={"source": "others", "grams": 180}),
    Document("dunlin", id="d", metadata={"source": "others"}),
]


class Places(Embeddings):
    def embed_documents(self, texts: list[str]) -> list[list[float]]:
        return [PLACES[text] for text in texts]

    def embed_query(self, text: str) -> list[float]:
        return [1.0, 0.01]


def ids(documents: list[Document]) -> str:
    return "".join(str(document.id) for document in documents)


@pytest.fixture
def store(birds: VectorSet) -> DunlinVectorStore:
    return DunlinVectorStore.from_documents(DOCUMENTS, Places(), set_name=birds.name, client=birds.client)


@pytest.mark.parametrize(
    ("filter", "expected"),
    [
        ({}, "abcd"),
        ({"source": "knots", "grams": {"$gt": 150}}, "b"),
        ({"grams": {"$between": [140, 160]}}, "ab"),
        ({"grams": {"$ne": 160}}, "acd"),
        ({"grams": [140, 180]}, "ac"),
        ({"grams": {"$nin": [140, 180]}}, "bd"),
        ({"$or": [{"tags": "arctic"}, {"grams": {"$exists": False}}]}, "ad"),
        ({"$not": {"source": "knots"}}, "cd"),
        ({"file.name": "x"}, "ab"),
        ({"text": {"$match": "KNOT"}}, "ab"),
    ],
)
def test_filter(store: DunlinVectorStore, filter: dict[str, Any], expected: str) -> None:
    assert ids(store.similarity_search("", filter=filter)) == expected


@pytest.mark.parametrize("filter", [None, {}, {"grams": {}}, {"$and": [{}]}, {"grams": {"$like": "1%"}}])
def test_filter_that_says_nothing_deletes_nothing(store: DunlinVectorStore, filter: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match=r"filter|operator"):
        store.delete(filter=filter)
    assert store.get_by_ids(list("abcd")) == DOCUMENTS


async def test_hybrid_search_lifts_the_keyword(store: DunlinVectorStore) -> None:
    assert ids(await store.asimilarity_search("dunlin", k=1)) == "a"
    options = {"k": 1, "hybrid": True, "filter": {"source": "others"}}
    assert ids(await store.as_retriever(search_kwargs=options).ainvoke("dunlin")) == "d"
    assert store.similarity_search_with_relevance_scores("red", k=1, hybrid=True) == [(DOCUMENTS[0], 1)]


def test_mmr_passes_over_a_near_copy(store: DunlinVectorStore) -> None:
    assert ids(store.max_marginal_relevance_search("", k=2, fetch_k=3, lambda_mult=0.3)) == "ac"
    assert ids(store.max_marginal_relevance_search("", k=2, lambda_mult=1)) == "ab"


async def test_document_is_deleted_by_its_source(store: DunlinVectorStore) -> None:
    await store.adelete(["a", "c"], filter={"source": "knots"})
    assert ids(await store.aget_by_ids(list("abcd"))) == "bcd"
    store.delete(filter={"source": "others"})
    assert ids(store.similarity_search("")) == "b"


def test_text_under_another_name_is_an_error_that_names_the_option(birds: VectorSet) -> None:
    birds.upsert(["a"], [[1, 0]], [{"body": "red knot"}])
    with pytest.raises(ValueError, match=r"text_key.*body"):
        DunlinVectorStore(birds.name, Places(), client=birds.client).similarity_search("")
    found = DunlinVectorStore(birds.name, Places(), client=birds.client, text_key="body").similarity_search("")
    assert found == [Document("red knot", id="a")]
