"""What the user can say about how to read an input."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import attrs

from netbrace.model.quoting import quoted
from netbrace.options.checks import amount
from netbrace.options.reading import MIRRORED, ROLES, STATUSES
from solvers.runtime.clock import NEVER, Clock
from solvers.runtime.errors import InputError

FilePath = str | os.PathLike[str]

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECIMALS = {"point": ".", "dot": ".", "comma": ","}


def _choice(value: Any, allowed: Collection[Any], name: str) -> Any:
    if value is not None and value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {quoted(value)}")
    return value


def _several(value: Any) -> tuple[Any, ...]:
    return () if value is None else tuple(value) if isinstance(value, list | tuple) else (value,)


def _texts(value: str | Iterable[str] | None) -> tuple[str, ...]:
    return tuple(map(str, _several(value)))


def _amount(_: object, field: attrs.Attribute[Any], value: float | None) -> None:
    if value is not None:
        amount(value, field.name)


def _decimal(value: str | None) -> str | None:
    return value and _DECIMALS.get(_choice(value, (".", ",", *_DECIMALS), "the decimal mark"), value)


def _delimiter(value: str | None) -> str | None:
    if value is None:
        return None
    mark = _DELIMITERS.get(str(value), str(value))
    if len(mark) != 1 or mark in '"\r\n':
        raise InputError(f"the delimiter must be one character, 'tab' or 'space', not {quoted(value)}")
    return mark


def _encoding(value: str | None) -> str | None:
    if value is not None:
        try:
            "".encode(value)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {quoted(value)}; try utf-8, cp1252 or cp1251") from None
    return value


def _columns(value: Mapping[str, str | int] | None) -> Mapping[str, str]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"columns must map roles to columns, as {{'source': 'Von'}}, not {quoted(value)}")
    return {_choice(role, ROLES, "a column's role"): str(name) for role, name in (value or {}).items()}


def _status(value: Mapping[str, str] | None) -> Mapping[str, str]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"status must map words to meanings, as {{'lit': 'existing'}}, not {quoted(value)}")
    return {str(word): _choice(said, STATUSES, "a status's meaning") for word, said in (value or {}).items()}


def _mirrored(value: str | None) -> str | None:
    return value and str(_choice(value, MIRRORED, "mirrored"))


@attrs.frozen(kw_only=True)
class Options:
    """The keyword arguments of `netbrace.read`, which documents them."""

    sites: tuple[Any, ...] = attrs.field(default=None, converter=_several)
    cost: str | None = None
    directed: bool | None = None
    all_pairs: bool = False
    upgrade: bool = False
    format: str | None = None
    columns: Mapping[str, str] = attrs.field(default=None, converter=_columns)
    encoding: str | None = attrs.field(default=None, converter=_encoding)
    delimiter: str | None = attrs.field(default=None, converter=_delimiter)
    decimal: str | None = attrs.field(default=None, converter=_decimal)
    header: bool | None = None
    sheet: str | None = None
    length: str | None = None
    cost_per_length: float | None = attrs.field(default=None, validator=_amount)
    cost_per_link: float | None = attrs.field(default=None, validator=_amount)
    status: Mapping[str, str] = attrs.field(default=None, converter=_status)
    mirrored: str | None = attrs.field(default=None, converter=_mirrored)
    snap: float | None = attrs.field(default=None, validator=_amount)
    layers: tuple[str, ...] = attrs.field(default=None, converter=_texts)
    crs: str | None = None
    claimed: tuple[str, ...] = ()
    """No keyword, but the attributes that the problem names. No role is guessed for their columns."""
    clock: Clock = NEVER
    """No keyword, but the time limit: a long table raises Stopped once this has stopped."""

    @property
    def priced_by_length(self) -> bool:
        """Whether a price per link or per length is given."""
        return self.cost_per_length is not None or self.cost_per_link is not None

    def over(self, earlier: Options) -> Options:
        """Return `earlier` with every option that is given here replaced."""
        own, unset = (attrs.asdict(options, recurse=False) for options in (self, Options()))
        # The earlier files of sites have been taken in already.
        given = {key: value for key, value in own.items() if key == "sites" or value != unset[key]}
        given["status"] = {**earlier.status, **self.status}
        return attrs.evolve(earlier, **given)

    def for_side_file(self) -> Options:
        """Return the options for a sites or requirements file: those on the layout are the input's."""
        return attrs.evolve(
            self, sites=None, format=None, delimiter=None, header=None, sheet=None, layers=None
        )
