"""The command line. A command's module loads the solvers only when it runs."""

from __future__ import annotations

import argparse
import atexit
import gc
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from netbrace.cli import info, solve, stages, sweep, verify
from netbrace.cli.streams import say, show, standard_streams
from solvers.runtime.errors import Error, SolverError
from solvers.runtime.version import __version__

_EXAMPLES = """examples:
  netbrace solve topohub:sndlib/germany50 -k 2 --max-degree 3 -o report.html
  netbrace solve links.csv --sites sites.csv -k 2 -o design.csv
  netbrace verify links.csv design.csv -k 2

exit codes: 0 a design meets everything, 1 a solver failed or memory ran out, 2 bad input, output or cluster,
3 infeasible, 4 port limits exceeded, 5 stopped before any design"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"error: {message} (see {self.prog} --help)")
        sys.exit(2)

    def _print_message(self, message: str, file: Any = None) -> None:
        # argparse itself would keep quiet about a stream that cannot be written.
        show(message.rstrip("\n"))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if arguments is None:
        # The process is ours. Most of its objects are the libraries', and stay to the end.
        gc.set_threshold(100_000, 20, 20)
        atexit.register(gc.freeze)
    parser = _Parser(
        prog="netbrace",
        description="Design cheap networks that survive failures, within each site's ports.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"netbrace {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (solve, sweep, verify, info, stages):
        command.register(commands)
    try:
        with standard_streams():
            args = parser.parse_args(arguments)
            code: int = args.run(args)
    except Error as error:
        say(f"error: {error}")
        return 1 if isinstance(error, SolverError) else 2
    except KeyboardInterrupt:
        say("interrupted before a design was found")
        return 5
    except MemoryError:
        say("error: out of memory; try a smaller k, fewer candidates, or a machine with more memory")
        return 1
    except BrokenPipeError:
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{(error.strerror or str(error)).lower()}")
        return 2
    return code
