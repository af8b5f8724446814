"""Translates the filters that LangChain's stores commonly take, such as {"year": {"$gte": 2020}}."""

from collections.abc import Mapping
from typing import Any

from dunlin._documents import test
from dunlin._types import Where

_TESTS = ("$eq", "$gt", "$gte", "$lt", "$lte", "$in", "$all", "$contains", "$prefix", "$match")
_OPERATORS = (*_TESTS, "$ne", "$nin", "$between", "$exists")


def translate(filter: Mapping[str, Any] | None) -> Where | None:
    """None for a filter that is missing or empty."""
    return _condition(filter) if filter else None


def _condition(filter: Mapping[str, Any]) -> Where:
    if not isinstance(filter, Mapping) or not filter:
        raise ValueError(f'a filter is a dict such as {{"year": {{"$gte": 2020}}}}, not {filter!r}')
    return {"and": [_entry(key, value) for key, value in filter.items()]}


def _entry(key: str, value: Any) -> Where:
    if key in ("$and", "$or"):
        return {key[1:]: [_condition(part) for part in value]}
    if key == "$not":
        return {"not": {"or": [_condition(part) for part in (value if isinstance(value, list) else [value])]}}
    if key.startswith("$"):
        raise ValueError(f"{key} is not a field, and not one of $and, $or and $not")
    if isinstance(value, Mapping):
        if not value:
            raise ValueError(f"the filter has no operator for {key!r}")
        return {"and": [_operator(key, operator, operand) for operator, operand in value.items()]}
    return _operator(key, "$in" if isinstance(value, list | tuple | set) else "$eq", value)


def _operator(key: str, operator: str, operand: Any) -> Where:
    if operator in _TESTS:
        return test(key, **{operator[1:]: operand})
    if operator in ("$ne", "$nin"):
        return {"not": _operator(key, "$eq" if operator == "$ne" else "$in", operand)}
    if operator == "$between":
        low, high = operand
        return test(key, gte=low, lte=high)
    if operator == "$exists":
        return test(key, exists=True) if operand else {"not": test(key, exists=True)}
    raise ValueError(f"the operator {operator!r} for {key!r} is not one of {', '.join(_OPERATORS)}")
