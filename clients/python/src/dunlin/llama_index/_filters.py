"""Translates LlamaIndex's metadata filters."""

from llama_index.core.vector_stores.types import FilterCondition, FilterOperator, MetadataFilter, MetadataFilters

from dunlin._documents import test
from dunlin._types import Where

_TESTS = {
    FilterOperator.EQ: "eq",
    FilterOperator.GT: "gt",
    FilterOperator.GTE: "gte",
    FilterOperator.LT: "lt",
    FilterOperator.LTE: "lte",
    FilterOperator.IN: "in",
    FilterOperator.ANY: "in",
    FilterOperator.ALL: "all",
    FilterOperator.CONTAINS: "eq",
    FilterOperator.TEXT_MATCH: "contains",
    FilterOperator.TEXT_MATCH_INSENSITIVE: "match",
}
_NEGATIONS = {FilterOperator.NE: FilterOperator.EQ, FilterOperator.NIN: FilterOperator.IN}

_FILLED: list[dict[str, object]] = [{"gt": ""}, {"gte": 0}, {"lt": 0}, {"in": [True, False]}, {"some": {"and": []}}]
"""One of these holds of any value but null, the empty string and an empty list."""


def translate(filters: MetadataFilters | None) -> Where | None:
    """None if there is nothing to test."""
    if filters is None:
        return None
    parts = [translate(part) if isinstance(part, MetadataFilters) else _test(part) for part in filters.filters]
    given = [part for part in parts if part is not None]
    if not given:
        return None
    if filters.condition == FilterCondition.NOT:
        return {"not": {"or": given}}
    return {"or" if filters.condition == FilterCondition.OR else "and": given}


def _test(filter: MetadataFilter) -> Where:
    if filter.operator == FilterOperator.IS_EMPTY:
        return {"not": {"or": [test(filter.key, **filled) for filled in _FILLED]}}
    name = _TESTS[_NEGATIONS.get(filter.operator, filter.operator)]
    if name == "eq" and isinstance(filter.value, str) and filter.value.lower() in ("true", "false"):
        # A MetadataFilter cannot hold a boolean.
        condition = test(filter.key, **{"in": [filter.value, filter.value.lower() == "true"]})
    else:
        listed = name in ("in", "all") and not isinstance(filter.value, list)
        condition = test(filter.key, **{name: [filter.value] if listed else filter.value})
    return {"not": condition} if filter.operator in _NEGATIONS else condition
