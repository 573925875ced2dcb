"""What a column or an attribute means, whichever format it came in."""
