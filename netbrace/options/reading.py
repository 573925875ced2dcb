"""The options on how to read an input. `netbrace.reading.options.Options` checks and carries their values."""

from netbrace.options.declaration import Group, Option
from solvers.runtime.errors import InputError

LINK_ROLES = ("source", "target", "existing")
SITE_ROLES = ("site", "x", "y", "lat", "lon", "max_degree", "max_in_degree")
ROLES = (*LINK_ROLES, *SITE_ROLES, "k")
TOPOHUB = "topohub:"


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    role = role.strip().lower().replace("-", "_")
    if role not in ROLES or not column:
        raise InputError(f"expected ROLE=NAME with one of the roles {', '.join(ROLES)}")
    return role, column


def _columns(pairs: list[tuple[str, str]]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for role, column in pairs:
        if columns.setdefault(role, column) != column:
            raise InputError(f"the role {role} is given to both {columns[role]!r} and {column!r}")
    return columns


# Keywords of `read`, `solve`, `verify` and `sweep`.
NETWORK = Group(
    "the network",
    (
        Option("sites", "the sites' coordinates, port limits and other attributes", "FILE", join=list),
        Option("directed", "whether links run only from source to target", opposite="--undirected"),
        Option("cost", "the field with the costs, or 'distance', or 'hops' for 1 per link", "NAME"),
        Option("all_pairs", "every pair of sites is a candidate at its distance", default=False),
        Option("upgrade", "as --all-pairs, and the listed links exist already", default=False),
    ),
)

# Keywords of `read` alone.
LAYOUT = Group(
    "the file (each is detected unless given)",
    (
        Option("format", "such as table, matrix, json or graphml; an unknown name lists them all", "NAME"),
        Option(
            "columns",
            f"the heading or number of the column for a role: {', '.join(ROLES)}",
            "ROLE=NAME",
            parse=_role_and_column,
            flag="--column",
            join=_columns,
        ),
        Option("header", "whether a table's first row is its header", opposite="--no-header"),
        Option("delimiter", "what separates cells: a character, tab or space", "CHAR"),
        Option("decimal", "the decimal mark: point or comma", "MARK"),
        Option("encoding", "the text encoding, such as cp1250", "NAME"),
        Option("sheet", "the name or number of a workbook's sheet", "NAME"),
        Option("layers", "a layer of a map to read, if not all", "NAME", flag="--layer", join=list),
        Option("crs", "the coordinates' system, such as EPSG:4326 for degrees, or 'plane'", "NAME"),
        Option("snap", "how far a line may end from the site that it joins", "METRES", parse=float),
    ),
)
