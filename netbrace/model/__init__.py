"""The problem, the topology and the result: plain data that imports no reader or writer."""
