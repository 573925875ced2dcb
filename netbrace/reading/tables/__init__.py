"""Text tables and workbooks: from cells to links, sites or a matrix."""
