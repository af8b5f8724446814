# What clients/test needs. Create it with: micromamba create --prefix DIR --file clients/python/environment.yml
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - hatchling
  - httpx
  - langchain-core=1.2
  - llama-index-core=0.14
  # LlamaIndex needs it, and its package does not say so.
  - greenlet
  - numpy
  - pandas
  - polars
  - pyarrow
  - pytest
  - pytest-asyncio
  - ruff=0.16
  - mypy=2.3
