"""C-like structs and arrays, so that compiled code can say `route.stops[3].km`.

Numba's own containers count references at every call and wrap negative indices at every access.
These do neither: a struct is a pointer, and an array is a pointer and a length. NumPy owns the
memory. Indices are checked when `NUMBA_BOUNDSCHECK=1`. A field may also be a `NamedTuple` of
floats, which is read and written as a value, and so stays in registers between the two.

A field may say what it `usually` holds. A second copy of the code takes that for granted, so the
compiler drops from it all that only other values need.
"""

import typing
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar, get_args, get_origin, overload

import numpy as np

T = TypeVar("T")
Ref: typing.TypeAlias = Annotated[T, "a field that points to a struct, and does not hold a copy"]

FIELDS: dict[Any, Any] = {float: np.float64, int: np.int64, bool: np.bool_, np.uint64: np.uint64}
ITEMS: dict[Any, Any] = {**FIELDS, int: np.int32}


class Array(Protocol[T]):
    """From Python, a NumPy array. In compiled code a slice is a view, and must state its end."""

    @overload
    def __getitem__(self, index: int, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Array[T]": ...
    @overload
    def __getitem__(self, index: Any, /) -> Any: ...
    def __setitem__(self, index: Any, value: T, /) -> None: ...
    def __iter__(self) -> Iterator[T]: ...
    def __len__(self) -> int: ...


class _Usual(typing.NamedTuple):
    value: float


def usually(value: Any) -> Any:
    """It is no default. An array can only be usually empty."""
    return _Usual(value or 0)


class Struct:
    """A record laid out from its annotations. Assignment copies it, and its methods compile."""

    dtype: ClassVar[np.dtype[Any]]
    layout: ClassVar[dict[str, Any]] = {}
    defaults: ClassVar[dict[str, Any]] = {}
    usual: ClassVar[dict[str, float]] = {}

    def __init_subclass__(cls) -> None:
        hints = typing.get_type_hints(cls, include_extras=True)
        cls.layout = {name: hints[name] for name in hints if name not in Struct.__annotations__}
        given = {k: v for k, v in vars(cls).items() if k in cls.layout}
        cls.usual = cls.usual | {k: v.value for k, v in given.items() if isinstance(v, _Usual)}
        cls.defaults = cls.defaults | {k: v for k, v in given.items() if k not in cls.usual}
        cls.dtype = np.dtype([(k, stored_as(hint)) for k, hint in cls.layout.items()], align=True)
        for name in cls.layout:
            setattr(cls, name, property(partial(cls._read, name=name), partial(_write, name)))

    def __init__(self, size: int = 0, /, **fields: Any) -> None:
        """Fields start at their default, or zero. With a `size`, arrays get their `room`."""
        self._bind(np.zeros(1, self.dtype), {})
        for name, hint in self.layout.items():
            value = fields.pop(name, self.defaults.get(name))
            if callable(value):
                value = np.zeros(value(size), stored_as(get_args(hint)[0], ITEMS))
            elif value is None and size and is_struct(hint):
                value = hint(size)
            if value is not None:
                _write(name, self, value)
        assert not fields, fields

    @classmethod
    def zeros(cls, length: Any) -> Any:
        """Memory for an `Array` of this struct."""
        return np.zeros(length, cls.dtype)

    @classmethod
    def are_usual(cls, memory: Any) -> bool:
        """Whether these records, and the structs held in them, have what they `usually` do."""
        for name, value in cls.usual.items():
            field = memory[name]
            if ((field["length"] if field.dtype.names else field) != value).any():
                return False
        return all(hint.are_usual(memory[k]) for k, hint in cls.layout.items() if is_struct(hint))

    def _bind(self, memory: Any, owned: dict[str, Any]) -> None:
        self._memory, self._owned, self._address = memory, owned, memory.ctypes.data

    def _at(self, memory: Any) -> Self:
        view = object.__new__(type(self))
        held = (name for name in self._owned if is_struct(self.layout.get(name)))
        view._bind(memory, self._owned | {k: self._owned[k]._at(memory[k]) for k in held})
        return view

    def _read(self, name: str) -> Any:
        hint = self.layout[name]
        if hint in FIELDS:
            return self._memory[name].item()
        if name not in self._owned and is_struct(hint):
            self._owned[name] = hint()._at(self._memory[name])
        return self._owned[name]


def _write(name: str, struct: Struct, value: Any) -> None:
    hint, memory, owned = struct.layout[name], struct._memory, struct._owned
    if hint in FIELDS:
        memory[name] = value
    elif is_struct(hint):
        memory[name] = value._memory
        owned[name] = value._at(memory[name])
    elif get_origin(hint) is Annotated:
        memory[name], owned[name] = value._address, value
    else:
        if isinstance(value, list) and value and isinstance(value[0], Struct):
            owned[name + " items"] = value  # they may own arrays of their own
            value = [item._memory[0] for item in value]
        owned[name] = array = np.ascontiguousarray(value, stored_as(get_args(hint)[0], ITEMS))
        memory[name] = array.ctypes.data, array.size


def room(each: int = 1, more: int = 0) -> Any:
    """An array's length, by its struct's `size`. Zeros take no memory until they are written."""
    return lambda size: each * size + more


def stored_as(hint: Any, scalars: dict[Any, Any] = FIELDS) -> np.dtype[Any]:
    if get_origin(hint) is Array:
        return np.dtype([("address", np.intp), ("length", np.intp)], align=True)
    if is_label(hint):
        return np.dtype([(name, np.float64) for name in hint._fields], align=True)
    return hint.dtype if is_struct(hint) else np.dtype(scalars.get(hint, np.uintp))


def is_struct(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, Struct)


def is_label(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, tuple)


def move(target: Array[T], at: int, source: Array[T]) -> None:
    """In compiled code, copy all of `source`. The two runs may overlap."""
    raise NotImplementedError


def inlined(function: T) -> T:
    """For a function on a hot path that LLVM would find too large to inline."""
    vars(function)["is_inlined"] = True
    return function
