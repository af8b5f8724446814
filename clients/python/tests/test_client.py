import asyncio
import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from dunlin import AsyncClient, Client, DunlinError, NotFoundError, VectorSet, Written

IDS = ["knot", "ruff", "stint"]
VECTORS = [[1, 0], [0, 1], [1, 1]]
ATTRIBUTES = [{"text": "red knot", "grams": 140}, {"text": "ruff", "grams": 180}, {"text": "stint", "grams": 24}]


def test_search_by_vector_keyword_and_both(birds: VectorSet) -> None:
    assert birds.create(2, text_fields=["text"])
    assert birds.upsert(IDS, np.array(VECTORS), ATTRIBUTES) == Written(created=3)

    best = birds.search([1, 0], count=1, with_vectors=True)[0]
    assert (best.id, best.score, best.attributes, best.vector) == ("knot", 1, ATTRIBUTES[0], [1, 0])
    assert [hit.id for hit in birds.search(text="ruff")] == ["ruff"]
    heavy = {"field": "grams", "gt": 100}
    assert [hit.id for hit in birds.search(np.array([1, 0]), text="ruff", where=heavy)] == ["ruff", "knot"]
    assert birds.search(element="ruff", fields=["grams"], count=1)[0].attributes == {"grams": 180}


def test_elements_are_counted_updated_replaced_and_deleted(birds: VectorSet) -> None:
    birds.upsert(IDS, VECTORS, ATTRIBUTES)
    assert birds.upsert(["knot"], [[2, 0]]) == Written(updated=1)
    assert birds.update({"big": True}, filter=".grams > 100") == 2
    assert birds.facets("big") == [(True, 2)]
    assert birds.replace({"field": "big", "eq": True}, ["tern"], [[1, 2]]) == Written(created=1, removed=2)
    assert [element.id for element in birds.get(["tern", "knot", "stint"])] == ["tern", "stint"]
    assert birds.delete([]) == 0
    assert birds.delete(["tern"]) == 1
    assert birds.count() == 1
    with pytest.raises(DunlinError, match="ids"):
        birds.delete()


def test_many_elements_go_in_batches_and_come_back_in_pages(birds: VectorSet) -> None:
    ids = [f"{number:04}" for number in range(2500)]
    assert birds.upsert(iter(ids), np.ones((2500, 2))).created == 2500
    assert birds.describe()["sequence"] == 3
    assert [element.id for element in birds.scan()] == ids
    assert len(birds.get(ids)) == 2500
    assert birds.delete(ids) == 2500


def test_refused_batch_says_how_much_is_stored(birds: VectorSet) -> None:
    with pytest.raises(DunlinError, match="after the first 2 elements") as refusal:
        birds.upsert(IDS, [[1, 0], [0, 1], [1, 1, 1]], batch_size=2)
    assert (refusal.value.stored, refusal.value.status, birds.count()) == (2, 400, 2)


def test_columns_of_unequal_length_store_nothing(birds: VectorSet) -> None:
    with pytest.raises(ValueError, match="equally many"):
        birds.upsert(IDS, VECTORS[:2], batch_size=1)
    with pytest.raises(NotFoundError):
        birds.count()


@pytest.mark.parametrize("convert", [lambda frame: frame.set_index("id"), pl.from_pandas, pa.Table.from_pandas])
def test_frame_keeps_its_types(birds: VectorSet, convert: type) -> None:
    frame = pd.DataFrame(
        {
            "id": [2**62 + 1, 7],
            "embedding": list(np.eye(2, dtype="float32")),
            "price": [1.5, np.nan],
            "stock": pd.array([3, None], dtype="Int64"),
            "tags": [np.array(["a"]), np.array(["b"])],
            "seen": [datetime.datetime(2024, 5, 1, tzinfo=datetime.timezone.utc), pd.NaT],
        }
    )
    birds.upsert_frame(convert(frame))
    assert [element.attributes for element in birds.get([2**62 + 1, 7])] == [
        {"price": 1.5, "stock": 3, "tags": ["a"], "seen": "2024-05-01T00:00:00+00:00"},
        {"price": None, "stock": None, "tags": ["b"], "seen": None},
    ]


@pytest.mark.parametrize("name", ["..", "a b+c%", "\udcff\x00"])
def test_any_name_can_be_a_set_and_an_id(url: str, name: str) -> None:
    with Client(url, db=7) as client:
        client.set(name).upsert([name], [[1]])
        assert client.sets() == [name]
        assert client.set(name).search([1])[0].id == name
        assert client.set(name).drop()


def test_async_client_works_under_one_loop_after_another(url: str, birds: VectorSet) -> None:
    twin = AsyncClient(url).set(birds.name)

    async def read() -> list[str]:
        hits, count = await asyncio.gather(twin.search([0, 1], count=1), twin.count())
        return [hits[0].id, str(count)] + [element.id async for element in twin.scan(filter=".grams < 100")]

    assert not asyncio.run(twin.exists())
    asyncio.run(twin.upsert(IDS, VECTORS, ATTRIBUTES))
    assert asyncio.run(read()) == ["ruff", "3", "stint"]
