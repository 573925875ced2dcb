"""What a design or the candidates lack."""

from collections.abc import Hashable
from typing import Any

import attrs

from netbrace.model.link import Link
from netbrace.model.routes import Breach


@attrs.frozen
class Cut:
    """A pair with `paths` disjoint paths of the `required`; losing `sites` and `links` parts it."""

    source: Hashable | None
    """None where any hub may serve the target."""
    target: Hashable
    required: int
    paths: int
    sites: tuple[Hashable, ...]
    links: tuple[Link, ...]


@attrs.frozen
class PortNeed:
    """A site whose limit (`bound` is "max_degree" or "max_in_degree") would do if it were `needs`."""

    site: Hashable
    bound: str
    limit: int
    needs: int


@attrs.frozen
class Witness:
    """Why no design exists: `kind` is "cut", "ports" or "failure", and `message` says it in words."""

    kind: str
    message: str
    cut: Cut | None = None
    ports: tuple[PortNeed, ...] = ()
    failure: Breach | None = None


@attrs.frozen
class Shortfall:
    """A pair to which the candidates cannot give all that was asked.

    They have only `paths` of the `required` paths, or they break a rule in the case `failure`.
    """

    source: Hashable | None
    """None where any hub may serve the target."""
    target: Hashable
    required: int
    paths: int
    failure: Breach | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the object as the result's JSON has it: with `failure` only if there is one."""
        fields = attrs.asdict(self)
        if self.failure is None:
            del fields["failure"]
        return fields
