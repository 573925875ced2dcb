"""From what a reader found to a topology: statuses, directions, lengths and costs."""
