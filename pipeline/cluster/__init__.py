"""Solving leaves on dask.distributed.

In the client, `scheduler` faces the driver, `session` makes tasks of the `backlog`, and `access` and
`local` provide the connection. `worker` runs on every worker, and `process` is a local one. `parcels` is what
travels between them.
"""
