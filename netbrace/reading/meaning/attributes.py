"""The attributes of sites or links, whether they came as a table's columns or as mappings."""

from __future__ import annotations

import abc
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from netbrace.model.quoting import quoted, some, suggestion
from netbrace.reading.language.vocabulary import Fit, meaning, words
from solvers.runtime.errors import InputError


class Records(abc.ABC):
    """Rows with named fields, each of which knows its place in the input."""

    loose: bool
    """Whether a person chose the names, so that synonyms and translations count."""
    coded: bool = False
    """Whether programs add names of their own, which must not get in the way of the usual ones."""

    @property
    @abc.abstractmethod
    def keys(self) -> Sequence[str]:
        """The names of the fields."""

    @abc.abstractmethod
    def __len__(self) -> int: ...

    @abc.abstractmethod
    def column(self, key: str) -> Sequence[Any]:
        """Return a field of every row; None or "" where a row lacks it."""

    @abc.abstractmethod
    def row(self, position: int) -> Mapping[str, Any]:
        """Return the fields that a row has."""

    @abc.abstractmethod
    def where(self, position: int | None = None) -> str:
        """Return the place of a row, or the name of the whole, for a message."""

    def spelling(self) -> Spelling:
        """Return what is known of how numbers are written."""
        return Spelling()

    def named(self, name: str) -> str | None:
        """Return the key that a user's `name` stands for, whatever its case."""
        if name in self.keys:
            return name
        alike = [key for key in self.keys if words(key) == words(name) != []]
        return alike[0] if len(alike) == 1 else None

    def require(self, name: str, flag: str) -> str:
        """Return the key that `flag` names, or say which there are."""
        key = self.named(name)
        if key is None:
            known = suggestion(name, self.keys) or f"; there are {some(self.keys, 12) or 'none'}"
            raise InputError(f"{self.where()}: {flag} names {quoted(name)}, but no field is called so{known}")
        return key

    def candidates(self, role: str, worst: Fit = Fit.PARTIAL) -> list[str]:
        """Return the keys that name the role best."""
        worst = worst if self.loose else Fit.EXACT
        fits = {key: m.fit for key in self.keys if (m := meaning(key)) and m.role == role and m.fit <= worst}
        return [key for key, fit in fits.items() if fit == min(fits.values())]

    def find(self, role: str, chosen: Mapping[str, str], worst: Fit = Fit.PARTIAL) -> str | None:
        """Return the key of a role: the one that the user chose, or the one with its usual name."""
        if role in chosen:
            if chosen[role].casefold() == "none" and self.named(chosen[role]) is None:
                return None
            return self.require(chosen[role], f"--column {role}")
        taken = {self.named(name) for name in chosen.values()}
        keys = [key for key in self.candidates(role, worst) if key not in taken]
        if role in keys and (self.coded or not self.loose):
            return role
        if len(keys) > 1:
            raise InputError(
                f"{self.where()}: each of {some(keys)} could be the {role}; choose with --column {role}=NAME"
            )
        return keys[0] if keys else None


@attrs.frozen
class Spelling:
    """What a file's layout tells of its decimal mark."""

    delimiter: str | None = None
    """None where a program wrote the numbers."""
    sample: Sequence[Any] = ()
    """Cells of all columns, any of which may prove the mark."""


@attrs.frozen(eq=False, slots=False)
class Entries(Records):
    """Records that are one mapping each, as in graph formats."""

    rows: Sequence[Mapping[Any, Any]]
    origin: str
    noun: str
    line_of: Callable[[int], int | None] | None = None
    loose: bool = False
    coded: bool = False

    @functools.cached_property
    def _keys(self) -> list[str]:
        return [key for key in dict.fromkeys(key for row in self.rows for key in row) if isinstance(key, str)]

    @property
    def keys(self) -> Sequence[str]:
        return self._keys

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, key: str) -> Sequence[Any]:
        return [row.get(key) for row in self.rows]

    def row(self, position: int) -> Mapping[str, Any]:
        return self.rows[position]

    def where(self, position: int | None = None) -> str:
        if position is None:
            return self.origin
        line = self.line_of and self.line_of(position)
        return f"{self.origin}{f', line {line}' if line else ''}, {self.noun} {position + 1}"
