"""The account of what a reader assumed."""

import attrs


@attrs.frozen
class Remarks:
    """Notes say how the input was read; warnings say what the user should check."""

    notes: list[str] = attrs.field(factory=list)
    warnings: list[str] = attrs.field(factory=list)

    def note(self, text: str) -> None:
        """Add a note, once."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Add a warning, once."""
        if text not in self.warnings:
            self.warnings.append(text)

    def copy(self) -> "Remarks":
        """Return remarks that can grow without changing these."""
        return Remarks(list(self.notes), list(self.warnings))
