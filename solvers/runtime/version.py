"""The release number. It lives on the lowest floor so that every floor can compare it."""

__version__ = "0.1.0"
