"""The whole result as JSON."""

from netbrace.model.result import Result


def render(design: Result) -> bytes:
    """Return the result as `--json` prints it."""
    return f"{design.to_json()}\n".encode()
