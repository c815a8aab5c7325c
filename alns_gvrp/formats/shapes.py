"""The kinds of value in our files. A shape both reads a value and states its JSON Schema.

So the published schemas cannot drift from what the readers accept.
"""

from __future__ import annotations

import datetime
import difflib
import json
import logging
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Protocol

import numpy as np

from alns_gvrp.model.errors import InputError

Schema = dict[str, Any]

log = logging.getLogger("alns_gvrp")


class Shape(Protocol):
    def load(self, value: Any, where: str) -> Any:
        """The value, checked and converted. `where` names it in an error."""

    def schema(self) -> Schema:
        """What `load` accepts."""


def show(value: Any) -> str:
    """A short, printable form of a user's value, for a message."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple | np.ndarray):
        return "a list"
    if isinstance(value, int) and abs(value) > 1e40:
        return "a number that large"
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)[:60]


def problem(where: str, cause: str) -> InputError:
    return InputError(f"{where}: {cause}" if where else cause)


def wrong(where: str, expected: str, value: Any) -> InputError:
    return InputError(f"{where or 'the content'} must be {expected}, not {show(value)}")


def suggestion(word: Any, known: Sequence[str]) -> str:
    """The known word that `word` may be a slip for, or else all of them."""
    near = difflib.get_close_matches(str(word)[:60].lower(), known, n=1)
    return f"did you mean {near[0]!r}?" if near else f"expected one of {', '.join(known)}"


def is_number(value: Any) -> bool:
    return type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))


class Text:
    def load(self, value: Any, where: str) -> str:
        if not isinstance(value, str):
            raise wrong(where, "text", value)
        if not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise wrong(where, "valid Unicode", value)
        return value

    def schema(self) -> Schema:
        return {"type": "string"}


class Id(Text):
    """A whole number stands for its digits."""

    def load(self, value: Any, where: str) -> str:
        if is_number(value) and isinstance(value, Integral) and abs(int(value)) < 1e40:
            return str(value)
        return super().load(value, where)

    def schema(self) -> Schema:
        return {"type": ["string", "integer"]}


class Flag:
    def load(self, value: Any, where: str) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise wrong(where, "true or false", value)
        return bool(value)

    def schema(self) -> Schema:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Choice:
    options: Sequence[str]

    def load(self, value: Any, where: str) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise wrong(where, " or ".join(map(repr, self.options)), value)
        return value

    def schema(self) -> Schema:
        return {"enum": list(self.options)}


@dataclass(frozen=True)
class Number:
    """A finite number, by default not negative."""

    signed: bool = False

    def load(self, value: Any, where: str) -> float:
        if not is_number(value):
            raise wrong(where, "a finite number", value)
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if not math.isfinite(number):
            raise wrong(where, "a finite number", value)
        if number < 0 and not self.signed:
            raise InputError(f"{where} must not be negative, but is {show(value)}")
        return number

    def schema(self) -> Schema:
        return {"type": "number"} if self.signed else {"type": "number", "minimum": 0}


class Whole:
    def load(self, value: Any, where: str) -> int:
        if not Number().load(value, where).is_integer():
            raise wrong(where, "a whole number", value)
        return int(value)

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": 0}


class Count:
    """A whole number, or None for no limit. TOML has no null, so it has other spellings."""

    def load(self, value: Any, where: str) -> int | None:
        if value is None or (isinstance(value, str | float) and value in ("unlimited", math.inf)):
            return None
        if not is_number(value):
            raise wrong(where, "a whole number or 'unlimited'", value)
        return Whole().load(value, where)

    def schema(self) -> Schema:
        return {"anyOf": [Whole().schema(), {"enum": [None, "unlimited"]}]}


class ClockTime(float):
    """Seconds that were written as a time of day, and so may mean the next day."""


@dataclass(frozen=True)
class Time:
    """Seconds, or hours and minutes such as "08:30" or "26:15:30"."""

    signed: bool = False
    _CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")

    def load(self, value: Any, where: str) -> float:
        if is_number(value):
            return Number(self.signed).load(value, where)
        text = value.isoformat() if isinstance(value, datetime.time) else value
        clock = self._CLOCK.fullmatch(text.strip()) if isinstance(text, str) else None
        if clock is None:
            raise wrong(where, 'a finite number of seconds or a time such as "08:30"', value)
        hours, minutes, seconds = map(float, clock.groups("0"))
        return ClockTime(3600 * hours + 60 * minutes + seconds)

    def schema(self) -> Schema:
        clock = {"type": "string", "pattern": f"^{self._CLOCK.pattern}$"}
        return {"anyOf": [Number(self.signed).schema(), clock]}


@dataclass(frozen=True)
class ListOf:
    """A list. With a `noun`, errors call an item by its id: "customer 'c7'"."""

    item: Shape
    noun: str = ""
    length: int | None = None

    def load(self, value: Any, where: str) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise wrong(where, "a list", value)
        if self.length not in (None, len(value)):
            raise InputError(f"{where} must have {self.length} items, but has {len(value)}")
        return tuple(
            self.item.load(item, self._name(item, position, where))
            for position, item in enumerate(value, 1)
        )

    def _name(self, item: Any, position: int, where: str) -> str:
        if not self.noun:
            return f"{where}, item {position}"
        parent = where.rpartition(": ")[0]
        own_id = item.get("id") if isinstance(item, Mapping) else None
        label = show(own_id) if isinstance(own_id, str | int) else f"number {position}"
        return f"{parent}, {self.noun} {label}" if parent else f"{self.noun} {label}"

    def schema(self) -> Schema:
        size = {} if self.length is None else {"minItems": self.length, "maxItems": self.length}
        return {"type": "array", "items": self.item.schema(), **size}


@dataclass(frozen=True)
class MapOf:
    """An object whose keys are the user's own, such as fuel ids."""

    item: Shape

    def load(self, value: Any, where: str) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise wrong(where, "an object", value)
        return {
            Id().load(key, f"{where}: a key"): self.item.load(item, f"{where} {show(key)}")
            for key, item in value.items()
        }

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self.item.schema()}


@dataclass(frozen=True)
class Key:
    """One key of a record. For an optional key, null is the same as leaving it out."""

    shape: Shape
    description: str
    required: bool = False

    def schema(self) -> Schema:
        own = self.shape.schema()
        if not self.required:
            own = {"anyOf": [*own.get("anyOf", [own]), {"type": "null"}]}
        return {"description": self.description, **own}


@dataclass(frozen=True)
class Record:
    """An object with known keys, which `build` receives. Unless `strict`, others are ignored."""

    keys: Mapping[str, Key]
    build: Callable[..., Any] = dict
    strict: bool = True

    def load(self, value: Any, where: str) -> Any:
        if not isinstance(value, Mapping):
            raise wrong(where, "an object", value)
        for name in value:
            if name not in self.keys:
                self._unknown(name, value, where)
        fields = {}
        for name, key in self.keys.items():
            if key.required and name not in value:
                raise problem(where, f"missing key {name!r}")
            if key.required or value.get(name) is not None:
                fields[name] = key.shape.load(value[name], f"{where}: {name}" if where else name)
        return self.build(**fields)

    def _unknown(self, name: Any, value: Mapping[Any, Any], where: str) -> None:
        absent = [key for key in self.keys if key not in value] or list(self.keys)
        hint = suggestion(name, absent)
        if self.strict:
            raise problem(where, f"unknown key {show(name)}; {hint}")
        if hint.endswith("?"):
            log.warning("%s", problem(where, f"ignored the unknown key {show(name)}; {hint}"))

    def schema(self) -> Schema:
        return {
            "type": "object",
            "properties": {name: key.schema() for name, key in self.keys.items()},
            "required": [name for name, key in self.keys.items() if key.required],
            "additionalProperties": not self.strict,
        }


@dataclass(frozen=True)
class Either:
    """The shape `special` for values that pass `test`, and `usual` for the rest."""

    usual: Shape
    special: Shape
    test: Callable[[Any], bool]

    def load(self, value: Any, where: str) -> Any:
        return (self.special if self.test(value) else self.usual).load(value, where)

    def schema(self) -> Schema:
        return {"anyOf": [self.usual.schema(), self.special.schema()]}
