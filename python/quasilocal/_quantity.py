"""A number with its error."""

from __future__ import annotations

import math
import numbers
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._process import Array

_Operator = Callable[[Any, Any], Any]


def _both_ways(apply: _Operator) -> tuple[_Operator, _Operator]:
    """The operator on the value, and its reflection."""
    return (
        lambda quantity, other: apply(float(quantity), other),
        lambda quantity, other: apply(other, float(quantity)),
    )


@dataclass(frozen=True, repr=False, eq=False)
class Quantity:
    """A value with its error. Where a method does not apply, `value` is None and `reason` says why.

    In arithmetic, comparisons and NumPy it acts as its value, and the result has no error;
    `to_ufloat` carries that along. `error` is None where it is not known.
    """

    value: float | None
    error: float | None = None
    reason: str | None = None

    def __float__(self) -> float:
        if self.value is None:
            raise ValueError(f"The quantity has no value: {self.reason}")
        return self.value

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __floordiv__, __rfloordiv__ = _both_ways(operator.floordiv)
    __mod__, __rmod__ = _both_ways(operator.mod)
    __pow__, __rpow__ = _both_ways(operator.pow)
    __lt__, __gt__ = _both_ways(operator.lt)
    __le__, __ge__ = _both_ways(operator.le)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Quantity):
            return (self.value, self.reason) == (other.value, other.reason)
        is_number = isinstance(other, (numbers.Number, np.ndarray))
        return float(self) == other if is_number else NotImplemented

    def __hash__(self) -> int:
        return hash(self.value)

    def __neg__(self) -> float:
        return -float(self)

    def __pos__(self) -> float:
        return float(self)

    def __abs__(self) -> float:
        return abs(float(self))

    def __int__(self) -> int:
        return int(float(self))

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> Array:
        return np.array(float(self), dtype)

    def to_ufloat(self) -> Any:
        """A number of the `uncertainties` package, which takes the error for a standard deviation.

        Each call gives a new one, independent of all others.
        """
        try:
            from uncertainties import ufloat  # type: ignore
        except ImportError as error:
            raise ImportError("Cannot carry errors without `pip install uncertainties`") from error
        return ufloat(float(self), math.nan if self.error is None else self.error)

    def __str__(self) -> str:
        """The error rounded up to two digits, and the value to the same place, as in the tables."""
        if self.value is None:
            return f"no value ({self.reason})"
        if not self.error:
            return f"{self.value:.6g}"
        place = math.floor(math.log10(max(self.error, 1e-16 * abs(self.value)))) - 1
        error = math.ceil(self.error / 10.0**place - 1e-9) * 10.0**place
        leading = math.floor(math.log10(max(abs(self.value), self.error)))
        exponent = leading if leading < -3 or leading > 6 or place > 0 else 0
        digits = exponent - place
        shown, spread = (
            f"{round(x / 10.0**exponent, digits) + 0.0:.{digits}f}" for x in (self.value, error)
        )
        if exponent != 0:
            return f"({shown} ± {spread})e{exponent}"
        return f"{shown} ± {f'{error:.1e}'.replace('e-0', 'e-') if place < -5 else spread}"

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
