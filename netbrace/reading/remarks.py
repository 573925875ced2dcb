"""The account of what a reader assumed."""

import attrs


@attrs.frozen
class Remarks:
    """Notes say how the input was read; warnings say what the user should check."""

    notes: list[str] = attrs.field(factory=list)
    warnings: list[str] = attrs.field(factory=list)
    doubts: list[str] = attrs.field(factory=list)
    """The warnings about a reading that may be wrong, and so be why there is no design."""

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

    def extend(self, other: "Remarks") -> None:
        """Add the remarks of another."""
        for own, more in zip(
            attrs.astuple(self, recurse=False), attrs.astuple(other, recurse=False), strict=True
        ):
            own.extend([text for text in more if text not in own])

    def copy(self) -> "Remarks":
        """Return remarks that can grow without changing these."""
        return Remarks(list(self.notes), list(self.warnings), list(self.doubts))
