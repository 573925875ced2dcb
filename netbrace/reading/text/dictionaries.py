"""A dictionary as Python prints it, such as networkx writes after a link's ends. Nothing in it is run."""

from __future__ import annotations

import ast
import math
import re
from typing import Any

_WORDS = {"nan": None, "NaN": None, "null": None, "inf": math.inf, "true": True, "false": False}
_NUMPY_WORDS = {"True_": True, "False_": False}
_WRAPPER = re.compile(r"(float|u?int)\d*|str_|bool_?|Decimal|array")
# An object that prints itself in angle brackets, as a geometry does.
_OBJECT = re.compile(r"""('[^']*'|"[^"]*")|<[^<>]*>""")


def parse_dictionary(text: str) -> dict[Any, Any] | None:
    """Return the dictionary, or None if this is none. A value that is no plain data stays text.

    >>> parse_dictionary("{'cost': np.float64(2.5), 'km': nan, 'laid': date(2020, 1, 2)}")
    {'cost': 2.5, 'km': None, 'laid': 'date(2020, 1, 2)'}
    """
    if "<" in text:
        text = _OBJECT.sub(lambda found: found[1] or repr(found[0]), text)
    try:
        tree = ast.parse(text.strip(), mode="eval").body
        if not isinstance(tree, ast.Dict):
            return None
        return {key and _value(key): _value(value) for key, value in zip(tree.keys, tree.values, strict=True)}
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return None


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(word) if word in _WORDS:
            return _WORDS[word]
        case ast.Attribute(_, word) if word in _NUMPY_WORDS:
            return _NUMPY_WORDS[word]
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return (list if isinstance(node, ast.List) else tuple)(map(_value, items))
        case ast.Call(ast.Name(name) | ast.Attribute(_, name), [inner]) if _WRAPPER.fullmatch(name):
            return _value(inner)
    try:
        return ast.literal_eval(node)
    except ValueError:
        return ast.unparse(node)
