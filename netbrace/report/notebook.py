"""How a design shows itself in a notebook."""

from __future__ import annotations

import base64
from html import escape
from typing import TYPE_CHECKING

from netbrace.model.requirement_words import requirement_words
from netbrace.report.headlines import STATUS_WORDS, alerts, headlines, title
from netbrace.report.plot import design_png

if TYPE_CHECKING:
    from netbrace.model.result import Result


def notebook_html(design: Result) -> str:
    """Return the figures and a picture, without scripts, so that it shows in an untrusted notebook too."""
    picture = base64.b64encode(design_png(design, captioned=False, dpi=90)).decode()
    cells = "".join(
        f'<td style="text-align:left;padding:0 2em 0 0" title="{escape(item.remark)}">'
        f"<small>{item.name}</small><br><b>{item.value}</b></td>"
        for item in headlines(design)
    )
    said = "".join(f"<p>{escape(sentence)}</p>" for sentence in [requirement_words(design), *alerts(design)])
    # The classes keep MathJax from reading a name such as $x$ as a formula.
    return (
        '<div class="netbrace tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(title(design))}</b>: {STATUS_WORDS[design.status]}</p>{said}"
        f"<table><tr>{cells}</tr></table>"
        f'<img alt="Map of the design" style="max-width:100%;max-height:36em" '
        f'src="data:image/png;base64,{picture}">'
        "</div>"
    )
