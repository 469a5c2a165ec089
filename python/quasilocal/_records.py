"""JSON with attributes, and numbers with errors."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Quantity:
    """A value with its error. Where a method does not apply, `value` is None and `reason` says why.

    `error` is None where it is not known, as with ``quick=True``.
    """

    value: float | None
    error: float | None = None
    reason: str | None = None

    def __float__(self) -> float:
        if self.value is None:
            raise ValueError(f"The quantity has no value: {self.reason}")
        return self.value

    def __str__(self) -> str:
        """The error rounded up to two digits, and the value to the same place, as in the tables."""
        if self.value is None:
            return f"no value ({self.reason})"
        if not self.error:
            return f"{self.value:.6g}"
        place = math.floor(math.log10(max(self.error, 1e-16 * abs(self.value)))) - 1
        bar = math.ceil(self.error / 10.0**place - 1e-9) * 10.0**place
        leading = math.floor(math.log10(max(abs(self.value), self.error)))
        exponent = leading if leading < -3 or leading > 6 or place > 0 else 0
        digits = exponent - place
        shown, spread = (
            f"{round(x / 10.0**exponent, digits) + 0.0:.{digits}f}" for x in (self.value, bar)
        )
        if exponent != 0:
            return f"({shown} ± {spread})e{exponent}"
        return f"{shown} ± {f'{bar:.1e}'.replace('e-0', 'e-') if place < -5 else spread}"

    def __repr__(self) -> str:
        return str(self)

    def __format__(self, spec: str) -> str:
        """A format for numbers, such as ``.4f``, gives the value alone."""
        is_for_numbers = re.search(r"(\.\d+|[eEfFgGn%])$", spec)
        return format(float(self) if is_for_numbers else str(self), spec)

    def to_dict(self) -> dict[str, Any]:
        """As in the command's JSON."""
        if self.value is None:
            return {"value": None, "reason": self.reason}
        return {"value": self.value, "error": self.error}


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
        return wrap(self._data[key])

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
