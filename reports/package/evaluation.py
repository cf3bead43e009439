"""Works out a workbook's formula from the stored values of the cells that it names.

It knows the part of Excel that reports use. A range is an array, in which a cell without a number is NaN.
"""

import math
import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from reports.package.workbooks import Position, Workbook, position, value_of

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<function>[A-Z]+)\(|(?P<cells>(?:'(?:[^']|'')+'!)?{_CELL}(?::{_CELL})?)"""
    r"""|(?P<number>\d+\.?\d*(?:[eE][-+]?\d+)?)|(?P<text>"(?:[^"]|"")*")|(?P<sign><>|<=|>=|\S))"""
)
_MOST_CELLS = 2**20  # in one range
# sign → (how tightly it binds, what it does)
_OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "=": (1, operator.eq),
    "<>": (1, operator.ne),
    "<": (1, operator.lt),
    ">": (1, operator.gt),
    "<=": (1, operator.le),
    ">=": (1, operator.ge),
    "+": (2, operator.add),
    "-": (2, operator.sub),
    "*": (3, operator.mul),
    "/": (3, operator.truediv),
    "^": (4, operator.pow),
}
_UNARY = 5


class UnknownFormula(ValueError):
    """It is not in the part of Excel that is known here."""


def _numbers(*arguments: Any) -> Any:
    values = np.concatenate([np.ravel(argument) for argument in arguments])
    return values[~np.isnan(values)]


def _devsq(values: Any) -> Any:
    return np.sum((values - values.sum() / len(values)) ** 2)


def _slope(y: Any, x: Any) -> Any:
    return np.sum((x - x.mean()) * (y - y.mean())) / _devsq(x)


def _forecast(at: Any, y: Any, x: Any) -> Any:
    return y.mean() + _slope(y, x) * (at - x.mean())


_OVER_ALL: dict[str, Callable[[Any], Any]] = {
    "SUM": np.sum,
    "SUMSQ": lambda values: np.sum(values**2),
    "PRODUCT": np.prod,
    "COUNT": len,
    "AVERAGE": lambda values: values.sum() / len(values),
    "MEDIAN": lambda values: np.median(values) if len(values) else math.nan,
    "MIN": lambda values: values.min() if len(values) else 0,
    "MAX": lambda values: values.max() if len(values) else 0,
    "DEVSQ": _devsq,
    "VAR": lambda values: _devsq(values) / (len(values) - 1),
    "STDEV": lambda values: np.sqrt(_devsq(values) / (len(values) - 1)),
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": np.abs,
    "SQRT": np.sqrt,
    "EXP": np.exp,
    "LN": np.log,
    "PI": lambda: math.pi,
    "IF": lambda test, yes, no: yes if test else no,
    "SMALL": lambda values, order: np.sort(_numbers(values))[int(order) - 1],
    "SUMPRODUCT": lambda *arrays: np.nansum(math.prod(arrays)),
    "TINV": lambda p, df: special.stdtrit(np.floor(df), 1 - p / 2),
    "BETAINV": lambda p, a, b: special.betaincinv(a, b, p),
    "FORECAST": _forecast,
    "STEYX": lambda y, x: np.sqrt(np.sum((y - _forecast(x, y, x)) ** 2) / (len(x) - 2)),
}


class Evaluator:
    def __init__(self, workbook: Workbook) -> None:
        self._values = {
            name: {position(address): value_of(cell) for address, cell in sheet.items()}
            for name, sheet in workbook.items()
        }
        self._ranges: dict[tuple[str, str], Any] = {}
        self._sheet = ""
        self._tokens: list[tuple[str, str]] = []  # still to be read, the next one last

    def value(self, formula: str, sheet: str) -> float | str:
        """NaN where a spreadsheet would show an error. Raises UnknownFormula."""
        matches = _TOKEN.finditer(formula.removeprefix("="))
        self._tokens = [(str(match.lastgroup), match[str(match.lastgroup)]) for match in matches][::-1]
        self._sheet = sheet
        try:
            with np.errstate(all="ignore"):
                result = self._expression()
            if self._tokens:
                raise ValueError(self._tokens[-1])
            return result if isinstance(result, str) else float(result)
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
            raise UnknownFormula(formula) from error

    def _peek(self) -> str:
        return self._tokens[-1][1] if self._tokens else ""

    def _expression(self, tighter_than: int = 0) -> Any:
        left = self._operand()
        while self._peek() in _OPERATORS and _OPERATORS[self._peek()][0] > tighter_than:
            binding, apply = _OPERATORS[self._tokens.pop()[1]]
            right = self._expression(binding)
            if binding > 1:
                left, right = _as_number(left), _as_number(right)
            left = apply(left, right)
        return left

    def _arguments(self, as_ranges: bool = False) -> list[Any]:
        """Up to the closing bracket. In a list to be summed or counted, an empty cell is no zero."""
        arguments = []
        while self._peek() != ")":
            if as_ranges and self._tokens[-1][0] == "cells" and self._tokens[-2][1] in ",)":
                arguments.append(self._cells(self._tokens.pop()[1], as_range=True))
            else:
                arguments.append(self._expression())
            if self._peek() != ")" and self._tokens.pop()[1] != ",":
                raise ValueError("no comma")
        self._tokens.pop()
        return arguments

    def _operand(self) -> Any:
        kind, text = self._tokens.pop()
        if kind == "number":
            return np.float64(text)
        if kind == "text":
            return text[1:-1].replace('""', '"')
        if kind == "cells":
            return self._cells(text)
        if kind == "function" and text in _OVER_ALL:
            return np.float64(_OVER_ALL[text](_numbers(*self._arguments(as_ranges=True))))
        if kind == "function":
            return _FUNCTIONS[text](*self._arguments())
        if text == "(":
            (inner,) = self._arguments()
            return inner
        return {"-": -1, "+": 1}[text] * _as_number(self._expression(_UNARY))

    def _cells(self, reference: str, as_range: bool = False) -> Any:
        quoted, _, addresses = reference.rpartition("!")
        sheet = quoted[1:-1].replace("''", "'") or self._sheet
        values, (first, _, last) = self._values[sheet], addresses.partition(":")
        if not last and not as_range:
            value = values.get(position(first), 0.0)
            return value if isinstance(value, str) else np.float64(value)
        if (sheet, addresses) not in self._ranges:
            (top, left), (bottom, right) = position(first), position(last or first)
            if (bottom - top + 1) * (right - left + 1) > _MOST_CELLS:
                raise ValueError(reference)
            rows, columns = range(top, bottom + 1), range(left, right + 1)
            cells = (values.get(Position(row, column)) for row in rows for column in columns)
            self._ranges[sheet, addresses] = np.array(
                [c if isinstance(c, float) else math.nan for c in cells]
            )
        return self._ranges[sheet, addresses]


def _as_number(value: Any) -> Any:
    """In arithmetic an empty cell is 0, and text is an error."""
    if isinstance(value, np.ndarray):
        return np.where(np.isnan(value), 0, value)
    return np.float64(math.nan if isinstance(value, str) else value)
