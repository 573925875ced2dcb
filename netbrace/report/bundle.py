"""Putting a page together from assets/, as one file that can load nothing and run only its own script."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Iterable
from html import escape
from importlib import resources
from string import Template
from typing import Any

from netbrace.model.escaping import printable


def asset(name: str) -> str:
    """Return the text of a file in assets/."""
    return resources.files("netbrace.report").joinpath("assets", *name.split("/")).read_text(encoding="utf-8")


def script(names: Iterable[str]) -> str:
    """Join scripts. They share one scope, in this order."""
    code = "\n".join(asset(f"{name}.js") for name in names)
    return f'(() => {{\n"use strict";\n{code}}})();'


def each(tag: str, texts: Iterable[str]) -> str:
    """Return an element for each text."""
    return "".join(f"<{tag}>{escape(printable(text))}</{tag}>" for text in texts)


def page(title: str, styles: Iterable[str], body: str, data: dict[str, Any], scripts: list[str]) -> str:
    """Return a page that runs the first of `scripts`. The others may run in its frames."""
    digests = (base64.b64encode(hashlib.sha256(code.encode()).digest()).decode() for code in scripts)
    return Template(asset("page.html")).substitute(
        title=escape(title),
        hashes=" ".join(f"'sha256-{digest}'" for digest in digests),
        style="\n".join(asset(f"style/{name}.css") for name in styles),
        body=body,
        data="\n".join(
            f'<script type="application/json" id="{name}">{_inert(value)}</script>'
            for name, value in data.items()
        ),
        script=scripts[0],
    )


def _inert(value: Any) -> str:
    """No "<" reaches the page, so no name can close the element that holds the data."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
