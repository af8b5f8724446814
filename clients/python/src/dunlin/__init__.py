"""A client for the Dunlin vector database. The stores for frameworks are in dunlin.langchain and dunlin.llama_index."""

from dunlin._async import AsyncClient, AsyncVectorSet
from dunlin._errors import DunlinError, NotFoundError, OutcomeUnknownError, UnavailableError
from dunlin._sync import Client, VectorSet
from dunlin._types import Element, Hit, SetOptions, Where, Written

__all__ = [
    "AsyncClient",
    "AsyncVectorSet",
    "Client",
    "DunlinError",
    "Element",
    "Hit",
    "NotFoundError",
    "OutcomeUnknownError",
    "SetOptions",
    "UnavailableError",
    "VectorSet",
    "Where",
    "Written",
]
