"""The errors of all floors. `netbrace` exports them."""


class Error(Exception):
    """Base of every error that netbrace raises on purpose."""


class InputError(Error, ValueError):
    """The input or an option is wrong. The message names the place and the cause."""


class SolverError(Error):
    """A solver or a stage failed, or returned something that did not verify."""


class ClusterError(Error):
    """The Dask cluster cannot be reached or cannot run netbrace."""
