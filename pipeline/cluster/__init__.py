"""Solving leaves on dask.distributed.

In the client, `scheduler` faces the driver, `session` follows the tasks, and `access` and `local` provide
the connection. `worker` runs on every worker, and `process` is a local one. `parcels` is what travels.
"""
