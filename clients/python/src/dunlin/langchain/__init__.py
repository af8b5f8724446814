"""A vector store for LangChain. It needs the extra: pip install 'dunlin[langchain]'."""

from dunlin.langchain._store import DunlinVectorStore

__all__ = ["DunlinVectorStore"]
