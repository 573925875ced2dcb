"""Maps, and the formats of planning tools."""
