"""The account of what a reader assumed."""

from __future__ import annotations

import attrs

from netbrace.model.topology import Topology


@attrs.frozen
class Remarks:
    """Notes say how the input was read; warnings say what the user should check."""

    notes: list[str] = attrs.field(factory=list)
    warnings: list[str] = attrs.field(factory=list)
    doubts: list[str] = attrs.field(factory=list)
    """The warnings about a reading that may be wrong, and so be why there is no design."""

    @classmethod
    def of(cls, topology: Topology) -> Remarks:
        """Return what has been remarked on a topology, to add to it."""
        return cls(list(topology.notes), list(topology.warnings), list(topology.doubts))

    def onto(self, topology: Topology) -> Topology:
        """Return the topology with these remarks in place of its own."""
        notes, warnings, doubts = map(tuple, (self.notes, self.warnings, self.doubts))
        return attrs.evolve(topology, notes=notes, warnings=warnings, doubts=doubts)

    def note(self, text: str) -> None:
        """Add a note, once."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Add a warning, once."""
        if text not in self.warnings:
            self.warnings.append(text)

    def doubt(self, text: str) -> None:
        """Add a warning that is also a doubt."""
        self.warn(text)
        if text not in self.doubts:
            self.doubts.append(text)

    def extend(self, other: Remarks) -> None:
        """Add the remarks of another."""
        for own, more in zip(
            attrs.astuple(self, recurse=False), attrs.astuple(other, recurse=False), strict=True
        ):
            own.extend([text for text in more if text not in own])

    def copy(self) -> Remarks:
        """Return remarks that can grow without changing these."""
        return Remarks(list(self.notes), list(self.warnings), list(self.doubts))
