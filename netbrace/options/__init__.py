"""Each option of the command line and the API, declared once. `--help` imports this, so it stays light."""
