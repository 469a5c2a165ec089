"""JSON with attributes."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._process import Body
from ._quantity import Quantity

#: The keys of vectors, and of the three axes of a frame.
_VECTOR = re.compile(r"(?i)(center|velocity|momentum|trace|vector|axis|position|frame)$")


def _snake_case(key: str) -> str:
    """A key that is a symbol, such as I or M, stays as it is."""
    return re.sub(r"(?<=[a-z0-9])[A-Z]", lambda capital: f"_{capital[0].lower()}", key)


def wrap(data: Any) -> Any:
    if isinstance(data, list):
        return [wrap(item) for item in data]
    if not isinstance(data, dict):
        return data
    if data.keys() not in ({"value", "error"}, {"value", "reason"}):
        return Record(data)
    # JSON writes 1.0 as 1.
    value, error = (None if x is None else float(x) for x in (data["value"], data.get("error")))
    return Quantity(value, error, data.get("reason"))


class Record(Mapping[str, Any]):
    """An object of the command's JSON. Its keys are attributes, in snake case.

    Keys that are numbers take brackets, as in ``horizon.moments.ricci[2]``.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data
        self._keys = {_snake_case(key): key for key in data}

    def to_dict(self) -> dict[str, Any]:
        """A copy in plain dicts and lists, with the keys of the command's JSON."""
        return copy.deepcopy(self._data)

    def __getitem__(self, key: str | int) -> Any:
        name = str(key)
        if name not in self._keys and name not in self._data:
            raise KeyError(key)
        return self._wrap(self._keys.get(name, name))

    def _wrap(self, key: str) -> Any:
        data = self._data[key]
        is_vector = _VECTOR.search(key) and isinstance(data, list)
        return np.array(data, dtype=float) if is_vector else wrap(data)

    def __eq__(self, other: object) -> bool:
        return self._data == other._data if isinstance(other, Record) else super().__eq__(other)

    def __getattr__(self, name: str) -> Any:
        # Pickle and IPython ask for private names, the first before `__init__` has run.
        if name.startswith("_"):
            raise AttributeError(name)
        for spelling in name, name.upper():
            if spelling in self._keys:
                return self[spelling]
        # A subclass declares the keys that the JSON may leave out.
        declared = getattr(type(self), "__annotations__", {}).get(name, "")
        if declared.endswith("| None"):
            return None
        if declared == "bool":
            return False
        raise AttributeError(f'Cannot find "{name}": this record has {", ".join(self)}')

    @property
    def values(self) -> Any:
        """The key of that name, as in a row of `converge`; else the method of any mapping."""
        return self["values"] if "values" in self._data else super().values

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self)]

    def __repr__(self) -> str:
        def brief(value: object) -> str:
            if isinstance(value, Record):
                return "{…}"
            if isinstance(value, list) and len(repr(value)) > 72:
                return f"[{len(value)} items]"
            return repr(value)

        return f"Record({', '.join(f'{key}={brief(value)}' for key, value in self.items())})"


class Tables(Record):
    """A command's JSON. `print` gives its tables, and Jupyter shows them."""

    def __init__(self, view: Body) -> None:
        super().__init__(view["data"])
        self._view = view

    def __str__(self) -> str:
        return str(self._view["text"])

    def _repr_html_(self) -> str:
        return str(self._view["html"])
