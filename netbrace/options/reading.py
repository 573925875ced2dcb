"""The options on how to read an input. `netbrace.reading.options.Options` checks and carries their values."""

from netbrace.options.declaration import Group, Option
from solvers.runtime.errors import InputError

LINK_ROLES = ("source", "target", "status", "existing", "required", "forbidden")
SITE_ROLES = ("site", "x", "y", "lat", "lon", "max_degree", "max_in_degree")
ROLES = (*LINK_ROLES, *SITE_ROLES, "k")
STATUSES = ("existing", "candidate", "required", "out", "forbidden")
MIRRORED = ("merge", "keep")
TOPOHUB = "topohub:"


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    role = role.strip().lower().replace("-", "_")
    if role not in ROLES or not column:
        raise InputError(f"expected ROLE=NAME with one of the roles {', '.join(ROLES)}")
    return role, column


def _word_and_meaning(text: str) -> tuple[str, str]:
    word, equals, meaning = text.rpartition("=")
    if not equals or meaning.strip().lower() not in STATUSES:
        raise InputError("expected WORD=MEANING with the meaning existing, candidate, required or out")
    return word.strip(), meaning.strip().lower()


def _agreeing(pairs: list[tuple[str, str]]) -> dict[str, str]:
    joined: dict[str, str] = {}
    for key, value in pairs:
        if joined.setdefault(key, value) != value:
            raise InputError(f"{key!r} is given as both {joined[key]!r} and {value!r}")
    return joined


# Keywords of `read`, `solve`, `verify` and `sweep`.
NETWORK = Group(
    "the network",
    (
        Option("sites", "the sites' coordinates, port limits and other attributes", "FILE", join=list),
        Option("directed", "whether links run only from source to target", opposite="--undirected"),
        Option("cost", "the field with the costs, or 'distance', or 'hops' for 1 per link", "NAME"),
        Option("all_pairs", "every pair of sites is a candidate at its distance", default=False),
        Option("upgrade", "as --all-pairs, and the listed links exist already", default=False),
        Option("length", "the field with the lengths, or 'distance'", "NAME"),
        Option("cost_per_length", "price links that have no cost at F + P x length", "P", parse=float),
        Option("cost_per_link", "the F of that price", "F", parse=float),
        Option(
            "status",
            "what a word for a link's status means: existing, candidate, required or out",
            "WORD=MEANING",
            parse=_word_and_meaning,
            join=_agreeing,
        ),
        Option(
            "mirrored",
            "whether rows A,B and B,A are one link (merge) or two (keep)",
            "merge|keep",
            choices=MIRRORED,
        ),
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
            join=_agreeing,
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
