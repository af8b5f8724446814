"""The values that go in and come out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, SupportsFloat, TypeAlias, TypedDict

Json: TypeAlias = dict[str, Any]

Vector: TypeAlias = Iterable[SupportsFloat]
"""A list of numbers, or a NumPy array."""

Where: TypeAlias = Mapping[str, Any]
"""A condition, such as {"field": "year", "gte": 2020}."""


class SetOptions(TypedDict, total=False):
    """The settings of a new set. What is left out takes the node's default."""

    metric: Literal["cosine", "l2", "ip", "cosine_normalized"]
    quantization: Literal["q8", "noquant", "bin", "xpreq8"]
    index: Literal["graph", "flat", "hnsw", "ivf-pq", "scann"]
    replicas: int
    partitions: int
    language: str


@dataclass(frozen=True)
class Hit:
    """A result of a search. A higher score is closer."""

    id: str
    score: float
    attributes: Json
    vector: list[float] | None = None


@dataclass(frozen=True)
class Element:
    id: str
    attributes: Json
    version: int
    updated_at: datetime
    vector: list[float] | None = None


@dataclass(frozen=True)
class Written:
    """How many elements a write has created, replaced and removed."""

    created: int = 0
    updated: int = 0
    removed: int = 0
