"""A vector store for LlamaIndex. It needs the extra: pip install 'dunlin[llama-index]'."""

from dunlin.llama_index._store import DunlinVectorStore

__all__ = ["DunlinVectorStore"]
