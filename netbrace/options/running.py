"""The options on how and where to solve. `netbrace.solving.settings` checks their values."""

from netbrace.options.declaration import Group, Option


def share(text: str) -> float:
    """Read 0.01 or 1%."""
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


BEST_EFFORT = Option(
    "best_effort", "where the candidates cannot give all that is asked, ask for their best", default=False
)

METHOD = Group(
    "the method",
    (
        Option(
            "method",
            "auto: the cheapest design found within the ports (default); exact: with proof; "
            "paper: the published algorithm, with its guarantee",
            default="auto",
            choices=("auto", "paper", "exact"),
        ),
        BEST_EFFORT,
        Option(
            "objective",
            "degree: the fewest ports first, then cost",
            default="cost",
            choices=("cost", "degree"),
        ),
        Option(
            "stages",
            "put a stage, or module:Class, ahead of the method's own",
            "NAME",
            default=(),
            flag="--stage",
            join=list,
        ),
        Option("alpha", "the paper rounds at 1/A (default 2 if directed, else 4)", "A", parse=int),
        Option("improve", "the most rounds of improvement; 0 returns the first design", "ROUNDS", parse=int),
        Option("gap", "stop within G of the bound, as 0.01 or 1%", "G", default=0.0, parse=share),
        Option("time_limit", "then return the best design so far, as Ctrl-C does", "SECONDS", parse=float),
        Option("seed", "the same seed gives the same design (default 0)", "N", default=0, parse=int),
        Option("backend", "the LP solver (default highs)", default="highs", choices=("highs", "cbc")),
    ),
)

PLACEMENT = Group(
    "where to solve (by default, on this process's threads)",
    (
        Option("workers", "in N local processes", "N", parse=int),
        Option("scheduler", "on a Dask cluster: tcp://HOST:PORT, or a scheduler file", "ADDRESS"),
        Option("client", None),
        Option("checkpoint", "keep solved subproblems there, so that the same command resumes", "DIR"),
        Option("dashboard", "with --workers, serve Dask's dashboard on this machine", default=False),
    ),
)
