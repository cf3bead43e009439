"""Hold a calculation's real inputs and output to the TypedDicts that it declares."""

import json
import pkgutil
from functools import cache
from types import NoneType, UnionType
from typing import Literal, NotRequired, Required, Union, get_args, get_origin, get_type_hints, is_typeddict

from monitoring import calculations
from monitoring.calculations import calculation

hints = cache(get_type_hints)


def kinds():
    """Every calculation in the package, so that a new one is tested without being listed."""
    names = []
    for module in pkgutil.iter_modules(calculations.__path__):
        try:
            names.append(calculation(module.name).kind)
        except LookupError:
            continue
    return names


def declared(kind):
    """The types of the calculation's tables, settings and output."""
    annotations = hints(calculation(kind).run)
    tables, settings = get_args(annotations["inputs"]) or (None, None)
    return tables, settings, annotations["return"]


def mismatches(value, expected, path=""):
    """Where JSON is not of the type: a wrong value, a missing key, or a key that is not declared."""
    origin, arguments = get_origin(expected), get_args(expected)
    if origin in (Union, UnionType):
        options = [option for option in arguments if option is not NoneType or value is None]
        return min((mismatches(value, option, path) for option in options), key=len)
    if origin in (Required, NotRequired):
        return mismatches(value, arguments[0], path)
    if is_typeddict(expected) and isinstance(value, dict):
        fields = hints(expected)
        faults = [f"{path}.{key} is missing" for key in expected.__required_keys__ - value.keys()]
        faults += [f"{path}.{key} is not in {expected.__name__}" for key in value.keys() - fields.keys()]
        shared = value.keys() & fields.keys()
        return faults + [
            fault for key in shared for fault in mismatches(value[key], fields[key], f"{path}.{key}")
        ]
    if origin is tuple and isinstance(value, list) and len(value) == len(arguments):
        return [
            fault for pair in zip(value, arguments, strict=True) for fault in mismatches(*pair, f"{path}[]")
        ]
    if origin is list and isinstance(value, list):
        return [fault for item in value for fault in mismatches(item, arguments[0], f"{path}[]")]
    if origin is dict and isinstance(value, dict):
        return [
            fault
            for pair in value.items()
            for part, part_type in zip(pair, arguments, strict=True)
            for fault in mismatches(part, part_type, f"{path}.{pair[0]}")
        ]
    if origin is Literal:
        fits = value in arguments
    else:
        fits = expected in (object, type(value)) or (expected is float and type(value) is int)
    return [] if fits else [f"{path}: {value!r:.40} is not {expected}"]


def output_mismatches(kind, output):
    return sorted(set(mismatches(json.loads(json.dumps(output)), declared(kind)[2], kind)))


def input_mismatches(kind, tables, settings):
    table_types, setting_types, _ = declared(kind)
    faults = mismatches(tables, table_types, f"{kind} tables")
    return sorted({*faults, *mismatches(settings, setting_types, f"{kind} settings")})
