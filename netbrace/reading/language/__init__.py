"""The words that planners use for columns, statuses and units, and what each means."""
