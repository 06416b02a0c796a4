"""The marshmallow schema of a result, derived from the types in `result` so that the two cannot drift apart."""

from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from marshmallow import Schema, fields, validate

from airsel.selection.result import Result

_SCALARS: dict[Any, type[fields.Field[Any]]] = {
    bool: fields.Boolean,
    str: fields.String,
    int: fields.Integer,
    float: fields.Float,
}


@cache
def schema_for(shape: Any) -> type[Schema]:
    """Return the schema of one of the result's typed dictionaries.

    The schema's name drops the prefix "Reported", which only serves in the code to tell a result's types from those of
    the catalog and the engine.
    """
    hints = get_type_hints(shape)
    declared = {name: _field(hint, required=name in shape.__required_keys__) for name, hint in hints.items()}
    return Schema.from_dict(declared, name=shape.__name__.removeprefix("Reported"))


def _field(hint: Any, **options: Any) -> fields.Field[Any]:
    origin, args = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        kinds = [arg for arg in args if arg is not NoneType]
        options["allow_none"] = NoneType in args
        return _field(kinds[0], **options) if len(kinds) == 1 else fields.Raw(**options)
    if origin is Literal:
        return fields.String(validate=validate.OneOf(args), **options)
    if origin is list:
        return fields.List(_field(args[0]), **options)
    if origin is dict:
        return fields.Dict(keys=fields.String(), values=_field(args[1]), **options)
    return fields.Nested(schema_for(hint), **options) if is_typeddict(hint) else _SCALARS[hint](**options)


ResultSchema = schema_for(Result)
