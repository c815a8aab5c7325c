"""What Numba must know to compile code that uses the structs and arrays of `layout`."""

import operator
from typing import Annotated, Any, NamedTuple, get_args, get_origin

import numpy as np
from llvmlite import ir
from numba import config, extending, from_dtype, types
from numba.core import cgutils, imputils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import lower_builtin, models, register_model, type_callable

from alns_gvrp.kernel.native.layout import FIELDS, ITEMS, Array, Struct, is_label, move, stored_as

IS_USUAL = "alns_gvrp_is_usual"  # a constant, which each copy of the code defines for itself
_ZERO, _ONE = cgutils.intp_t(0), cgutils.intp_t(1)


class StructType(types.Type):  # type: ignore[misc]
    def __init__(self, struct: type[Struct]) -> None:
        self.struct = struct
        super().__init__(f"{struct.__module__}.{struct.__qualname__}")


class ArrayType(types.SimpleIterableType):  # type: ignore[misc]
    def __init__(self, item: Any) -> None:
        self.item, self.stored = numba_type(item), stored_as(item, ITEMS)
        super().__init__(f"Array[{self.item}]", _Iterator(f"Iterator[{self.item}]", self.item))
        self.iterator_type.array = self


class _Iterator(types.SimpleIteratorType):  # type: ignore[misc]
    """It points to the part of its array that is yet to come."""


class _Method(types.Callable):  # type: ignore[misc]
    """Its value is the struct that it is bound to."""

    def __init__(self, this: StructType, name: str) -> None:
        self.this, self.function = this, getattr(this.struct, name)._numba_type_
        super().__init__(f"{this}.{name}")

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return self.function.get_call_type(context, (self.this, *args), kws).as_method()

    def get_call_signatures(self) -> Any:
        return (), False

    def get_impl_key(self, signature: Any) -> Any:
        return self.function.get_impl_key(signature)


def numba_type(hint: Any) -> Any:
    if get_origin(hint) in (Array, Annotated):
        return (ArrayType if get_origin(hint) is Array else StructType)(get_args(hint)[0])
    if is_label(hint):
        return types.NamedUniTuple(types.float64, len(hint._fields), hint)
    return from_dtype(np.dtype(FIELDS[hint])) if hint in FIELDS else StructType(hint)


for _pointer in (StructType, _Iterator, _Method):
    register_model(_pointer)(models.OpaqueModel)
_SPAN = [("address", types.voidptr), ("length", types.intp)]
register_model(ArrayType)(lambda manager, array: models.StructModel(manager, array, _SPAN))


class _Place(NamedTuple):
    """A field of a struct, or an item of an array."""

    pointer: Any
    seen: Any  # its type in compiled code
    stored: Any
    name: str  # places of different names never overlap

    def parts(self, builder: Any) -> "list[_Place]":
        """The figures of a label, or the fields of a struct that is held here."""
        if isinstance(self.seen, types.NamedUniTuple):
            names = self.stored.names
            return [self.part(builder, k, types.float64, f"{self.name}.{k}") for k in names]
        return [self.field(builder, name) for name in self.stored.names]

    def field(self, builder: Any, name: str) -> "_Place":
        seen = numba_type(self.seen.struct.layout[name])
        return self.part(builder, name, seen, f"{self.seen}.{name}")

    def part(self, builder: Any, field: str, seen: Any, name: str) -> "_Place":
        stored, offset = self.stored.fields[field][:2]
        pointer = builder.gep(self.pointer, [cgutils.intp_t(offset)], inbounds=True)
        return _Place(pointer, seen, stored, name)

    def load(self, context: Any, builder: Any) -> Any:
        if isinstance(self.seen, StructType) and self.stored.names:
            return self.pointer
        if isinstance(self.seen, types.NamedUniTuple):
            figures = [each.load(context, builder) for each in self.parts(builder)]
            return context.make_tuple(builder, self.seen, figures)
        kind, model, pointer = self._typed(context, builder)
        self._name_access(data := builder.load(pointer))
        return context.cast(builder, model.from_data(builder, data), kind, self.seen)

    def store(self, context: Any, builder: Any, value: Any) -> None:
        if isinstance(self.seen, StructType) and self.stored.names:
            # Field by field: a wide load of fields that were just written stalls the processor.
            for field in self._replace(pointer=value).parts(builder):
                target = self.field(builder, field.name.rpartition(".")[2])
                target.store(context, builder, field.load(context, builder))
        elif isinstance(self.seen, types.NamedUniTuple):
            for index, figure in enumerate(self.parts(builder)):
                figure.store(context, builder, builder.extract_value(value, index))
        else:
            kind, model, pointer = self._typed(context, builder)
            data = model.as_data(builder, context.cast(builder, value, self.seen, kind))
            self._name_access(builder.store(data, pointer))

    def _typed(self, context: Any, builder: Any) -> tuple[Any, Any, Any]:
        is_pointer = isinstance(self.seen, ArrayType | StructType)
        kind = self.seen if is_pointer else from_dtype(self.stored)
        model = context.data_model_manager[kind]
        return kind, model, builder.bitcast(self.pointer, model.get_data_type().as_pointer())

    def _name_access(self, access: Any) -> None:
        """Type-based alias analysis: a store to one field leaves all others in their registers."""
        add = access.module.add_metadata
        node = add([self.name, add(["alns_gvrp"]), _ZERO])
        access.set_metadata("tbaa", add([node, node, _ZERO]))


def _field(builder: Any, kind: StructType, struct: Any, name: str) -> _Place:
    return _Place(struct, kind, kind.struct.dtype, "").field(builder, name)


def _item(context: Any, builder: Any, kind: ArrayType, array: Any, at: Any, count: Any) -> _Place:
    """The first of `count` items."""
    if config.BOUNDSCHECK:
        with builder.if_then(builder.icmp_signed(">", count, _ZERO)):
            for index in (at, builder.sub(builder.add(at, count), _ONE)):
                cgutils.do_boundscheck(context, builder, index, builder.extract_value(array, 1))
    offset = builder.mul(at, cgutils.intp_t(kind.stored.itemsize), flags=["nsw"])
    pointer = builder.gep(builder.extract_value(array, 0), [offset], inbounds=True)
    return _Place(pointer, kind.item, kind.stored, str(kind))


def _view(context: Any, builder: Any, kind: ArrayType, array: Any, start: Any, end: Any) -> Any:
    count = builder.sub(end, start, flags=["nsw"])
    view = builder.insert_value(array, _item(context, builder, kind, array, start, count)[0], 0)
    return builder.insert_value(view, count, 1)


def _getter(context: Any, kind: StructType, name: str) -> tuple[Any, Any]:
    """The function behind a property, and its signature."""
    function = getattr(kind.struct, name).fget._numba_type_
    return function, function.get_call_type(context, (kind,), {})


@extending.infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> Any:
        if name in kind.struct.layout:
            return numba_type(kind.struct.layout[name])
        if isinstance(getattr(kind.struct, name), property):
            return _getter(self.context, kind, name)[1].return_type
        return _Method(kind, name)


def _unless_usual(context: Any, builder: Any, field: _Place, usual: float) -> Any:
    value, module = field.load(context, builder), builder.module
    switch = module.globals.get(IS_USUAL) or ir.GlobalVariable(module, ir.IntType(1), IS_USUAL)
    return builder.select(builder.load(switch), ir.Constant(value.type, usual or None), value)


@extending.lower_getattr_generic(StructType)
def _get_attribute(context: Any, builder: Any, kind: StructType, struct: Any, name: str) -> Any:
    if (usual := kind.struct.usual.get(name)) is not None:
        return _unless_usual(context, builder, _field(builder, kind, struct, name), usual)
    if name in kind.struct.layout:
        return _field(builder, kind, struct, name).load(context, builder)
    if isinstance(getattr(kind.struct, name), property):
        return context.get_function(*_getter(context.typing_context, kind, name))(builder, [struct])
    return struct


@extending.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    place = _field(builder, signature.args[0], args[0], name)
    place.store(context, builder, context.cast(builder, args[1], signature.args[1], place.seen))


def _of_array(array: Any, result: Any) -> Any:
    return result(array) if isinstance(array, ArrayType) else None


type_callable(len)(lambda _: lambda array: _of_array(array, lambda _: types.intp))
type_callable(operator.getitem)(
    lambda _: lambda array, at: _of_array(array, lambda a: a if at == types.slice2_type else a.item)
)
type_callable(operator.setitem)(lambda _: lambda a, at, value: _of_array(a, lambda _: types.none))
type_callable(move)(lambda _: lambda target, at, source: types.none(target, types.intp, target))
lower_builtin(len, ArrayType)(lambda _, builder, __, args: builder.extract_value(args[0], 1))


@lower_builtin(operator.getitem, ArrayType, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, index = signature.args
    if index == types.slice2_type:
        run = context.make_helper(builder, index, args[1])
        return _view(context, builder, kind, args[0], run.start, run.stop)
    return _item(context, builder, kind, args[0], args[1], _ONE).load(context, builder)


@lower_builtin(operator.setitem, ArrayType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> None:
    place = _item(context, builder, signature.args[0], args[0], args[1], _ONE)
    place.store(context, builder, context.cast(builder, args[2], signature.args[2], place.seen))


@lower_builtin(move, ArrayType, types.intp, ArrayType)
def _move(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, (origin, count) = signature.args[0], cgutils.unpack_tuple(builder, args[2], 2)
    target = _item(context, builder, kind, args[0], args[1], count).pointer
    cgutils.raw_memmove(builder, target, origin, count, kind.stored.itemsize)
    return context.get_dummy_value()


@lower_builtin("getiter", ArrayType)
def _iterate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(cgutils.alloca_once_value(builder, args[0]), cgutils.voidptr_t)


@lower_builtin("iternext", _Iterator)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _next_item(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    kind = signature.args[0].array
    pointer = builder.bitcast(args[0], context.get_value_type(kind).as_pointer())
    length = builder.extract_value(rest := builder.load(pointer), 1)
    result.set_valid(builder.icmp_signed(">", length, _ZERO))
    with builder.if_then(result.is_valid()):
        result.yield_(_item(context, builder, kind, rest, _ZERO, _ONE).load(context, builder))
        builder.store(_view(context, builder, kind, rest, _ONE, length), pointer)


def extremum(name: str) -> Any:
    """A `min` or `max` of two numbers, neither NaN. LLVM makes Numba's own into branches."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_float = signature.return_type == types.float64
        kind, full_name = args[0].type, f"llvm.{name}num" if is_float else f"llvm.s{name}"
        of_two = ir.FunctionType(kind, [kind, kind])
        function = builder.module.declare_intrinsic(full_name, [kind], of_two)
        return builder.call(function, args, fastmath=("nnan",) * is_float)

    def typer(_: Any, one: Any, other: Any) -> Any:
        kind = types.float64 if types.float64 in (one, other) else types.int64
        return kind(kind, kind), generate

    return extending.intrinsic(typer)


@extending.intrinsic
def floor(_: Any, number: Any) -> Any:
    """It stays a float. Numba's own makes it an integer, which is slow to convert back."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.call(builder.module.declare_intrinsic("llvm.floor", [args[0].type]), args)

    return types.float64(types.float64), generate
