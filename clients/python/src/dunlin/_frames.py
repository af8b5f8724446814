"""The rows of a data frame, without a dependency on the library that made it."""

from collections.abc import Iterator
from typing import Any

from dunlin._types import Json

_ROWS_AT_ONCE = 1000


def rows(frame: Any) -> Iterator[Json]:
    """Takes a frame of pandas or Polars, or a table of Arrow. A pandas index counts as a column if it has a name."""
    if hasattr(frame, "iloc"):
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            part = frame.iloc[start : start + _ROWS_AT_ONCE]
            named = [level for level in part.index.names if level is not None and level not in part.columns]
            yield from (part.reset_index(named) if named else part).to_dict("records")
    elif hasattr(frame, "iter_rows"):
        yield from frame.iter_rows(named=True)
    elif hasattr(frame, "to_batches"):
        for batch in frame.to_batches(_ROWS_AT_ONCE):
            yield from batch.to_pylist()
    else:
        raise TypeError(f"expected a data frame of pandas or Polars, or an Arrow table, not {type(frame).__name__}")
