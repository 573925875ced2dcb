"""Reading networks: from files in any supported format, from topohub and from networkx."""
