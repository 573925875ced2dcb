"""The writers, one format a module. Each format's library loads on first use."""
