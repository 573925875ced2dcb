"""A link of a design."""

from collections.abc import Hashable

import attrs


@attrs.frozen
class Link:
    """A link of a design. `index` is its position in the input, None for a generated candidate."""

    index: int | None
    source: Hashable
    target: Hashable
    cost: float
    """What the design pays for it: 0 for an existing link."""
    existing: bool = False
    required: bool = attrs.field(default=False, eq=False)
    length: float | None = attrs.field(default=None, eq=False)
    """None if the input gives the link no length."""
