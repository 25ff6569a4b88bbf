"""Lets compiled code reach all of a search's tables through one pointer.

`s.nodes[i].next` then costs two loads, a call passes one word, and nothing is reference counted.
Indices are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)

from services.planning.kernel.layout import SINGLES, TABLES

Function = TypeVar("Function", bound=Callable[..., Any])


class Search:
    """Stands for the pointer in annotations. Its attributes are `layout.TABLES`."""

    def __getattr__(self, table: str) -> Any: ...


class _SearchType(types.Type):
    def __init__(self) -> None:
        super().__init__("Search")


class _Column(types.Type):
    def __init__(self, table: str) -> None:
        self.item = numba.from_dtype(TABLES[table])
        super().__init__(f"Column({table})")


SEARCH = _SearchType()
register_model(_SearchType)(models.OpaqueModel)
register_model(_Column)(models.OpaqueModel)


@templates.infer_getattr
class _Tables(templates.AttributeTemplate):
    key = _SearchType

    def generic_resolve(self, search: Any, table: str) -> Any:  # type: ignore[override]
        if table in TABLES:
            return numba.from_dtype(TABLES[table]) if table in SINGLES else _Column(table)
        return None


@lower_getattr_generic(_SearchType)
def _table(context: Any, builder: Any, kind: Any, search: Any, table: str) -> Any:
    directory = builder.bitcast(search, cgutils.voidptr_t.as_pointer())
    address = builder.load(builder.gep(directory, [cgutils.intp_t(list(TABLES).index(table))]))
    address.set_metadata("invariant.load", builder.module.add_metadata([]))
    if table in SINGLES:
        return builder.bitcast(address, context.get_value_type(numba.from_dtype(TABLES[table])))
    return address


def _cell(context: Any, builder: Any, column: _Column, values: Any) -> Any:
    items = builder.bitcast(values[0], context.get_data_type(column.item).as_pointer())
    return builder.gep(items, [values[1]], inbounds=True)


@templates.infer_global(operator.getitem)
class _Read(templates.AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        return args[0].item(args[0], types.intp) if isinstance(args[0], _Column) else None


@templates.infer_global(operator.setitem)
class _Write(templates.AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        if isinstance(args[0], _Column):
            return types.none(args[0], types.intp, args[0].item)
        return None


@lower_builtin(operator.getitem, _Column, types.intp)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    column = signature.args[0]
    return context.unpack_value(builder, column.item, _cell(context, builder, column, values))


@lower_builtin(operator.setitem, _Column, types.intp, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    column = signature.args[0]
    cell = _cell(context, builder, column, values)
    if isinstance(column.item, types.Record):
        cgutils.raw_memcpy(builder, cell, values[2], cgutils.intp_t(1), column.item.size)
    else:
        builder.store(values[2], cell)
    return context.get_dummy_value()


def _attach(typing: Any, address: Any) -> Any:
    """The search whose directory of tables is at this address."""

    def convert(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], cgutils.voidptr_t)

    return SEARCH(types.intp), convert


attach: Any = intrinsic(_attach)
_TYPES = {Search: SEARCH, int: types.int64, float: types.float64, bool: types.boolean}
# No table holds a NaN, which lets `min` and `max` be single instructions.
OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "fastmath": {"nnan", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_INNER: dict[str, Any] = {**OPTIONS, "no_cpython_wrapper": True}


def step(function: Function) -> Function:
    """Compiles a function for other compiled code to call: once, for its annotated types."""
    dispatcher: Any = numba.njit(**_INNER)(function)
    resolve = dispatcher.get_call_template

    def compile_then_resolve(args: Any, keywords: Any) -> Any:
        if not dispatcher.overloads:
            *given, result = (_TYPES.get(h, types.none) for h in get_type_hints(function).values())
            dispatcher.compile(result(*given))
            dispatcher.disable_compile()
        return resolve(args, keywords)

    dispatcher.get_call_template = compile_then_resolve
    return cast(Function, dispatcher)
