"""`python -m netbrace` is the `netbrace` command."""

import sys

from netbrace.cli import main

if __name__ == "__main__":
    sys.exit(main())
