"""The stages of the default method that find designs and bounds, and make them better."""
