"""What is declared of an option, and how a public function hands its options on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple


class Option(NamedTuple):
    """A keyword of the API and its flag. With a default of False, the flag is a switch."""

    name: str
    help: str | None
    """None for a keyword that has no flag."""
    metavar: str | None = None
    default: Any = None
    parse: Callable[[str], Any] = str
    """Reads the flag's text. It raises InputError, or a plain ValueError for what is no number."""
    choices: Sequence[str] | None = None
    flag: str | None = None
    """By default the name, as --time-limit for time_limit."""
    opposite: str | None = None
    """Makes the flag a switch for True, and this one the switch for False."""
    join: Callable[[list[Any]], Any] | None = None
    """Makes the value from those of a repeated flag. Without it, two different values are refused."""

    @property
    def spelling(self) -> str:
        """The flag as it is typed."""
        return self.flag or f"--{self.name.replace('_', '-')}"


class Group(NamedTuple):
    """Options that travel together, and their heading in `--help`."""

    title: str
    options: Sequence[Option]


def given(groups: Iterable[Group], arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return the groups' options from a function's `locals()`, or from `vars()` of parsed flags."""
    return {option.name: arguments[option.name] for group in groups for option in group.options}
