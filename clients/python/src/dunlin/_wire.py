"""How names, vectors and attributes are spelled in requests and replies."""

import base64
import json
import numbers
import struct
from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import PurePath
from typing import Any
from urllib.parse import quote
from uuid import UUID

from dunlin._types import Element, Hit, Json, Vector


def name(value: str | int) -> str | Json:
    """Names are any bytes. Those that are not UTF-8 are held in a str as file names are, with surrogate escapes."""
    if not isinstance(value, str | numbers.Integral | UUID):
        raise TypeError(f"an id must be a string or a whole number, not {value!r}")
    text = str(value)
    try:
        text.encode()
    except UnicodeEncodeError:
        return {"base64": base64.b64encode(text.encode(errors="surrogateescape")).decode()}
    return text


def read_name(value: str | Json) -> str:
    return value if isinstance(value, str) else base64.b64decode(value["base64"]).decode(errors="surrogateescape")


def segment(text: str) -> str:
    """The dots are encoded too, since a segment of dots alone would lead to another route."""
    return quote(text, safe="", errors="surrogateescape").replace(".", "%2E")


def vector(components: Vector) -> str:
    """As base64 of float32, which is smaller than JSON numbers and quicker for both sides."""
    array: Any = components
    if hasattr(array, "astype") and hasattr(array, "tobytes"):
        if array.ndim != 1:
            raise ValueError(f"a vector has one axis, but this array has the shape {array.shape}")
        packed = array.astype("<f4").tobytes()
    else:
        numbers = list(components)
        try:
            packed = struct.pack(f"<{len(numbers)}f", *numbers)
        except (struct.error, OverflowError) as error:
            raise ValueError(f"a vector must be a flat list of numbers that fit float32: {error}") from None
    return base64.b64encode(packed).decode()


def encode(body: object) -> bytes:
    return json.dumps(body, separators=(",", ":"), ensure_ascii=False, default=_plain).encode()


def hit(result: Json) -> Hit:
    return Hit(read_name(result["id"]), result["score"], result.get("attributes") or {}, result.get("vector"))


def element(found: Json) -> Element:
    updated_at = datetime.fromisoformat(found["updatedAt"].replace("Z", "+00:00"))
    return Element(read_name(found["id"]), found["attributes"] or {}, found["version"], updated_at, found.get("vector"))


def _plain(value: Any) -> object:
    """The JSON for the types that data frames hold."""
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, UUID | PurePath):
        return str(value)
    if isinstance(value, Decimal):
        return int(value) if value.is_finite() and value == int(value) else float(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, set | frozenset):
        return list(value)
    if getattr(getattr(value, "dtype", None), "kind", None) == "M":
        # In nanoseconds, NumPy would give a number for a time.
        return value.astype("datetime64[us]").tolist()
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a value of the type {type(value).__name__} cannot be stored as JSON")
