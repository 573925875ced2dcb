"""One module a format, each with `render(design) -> bytes`. A heavy library loads on first use."""
