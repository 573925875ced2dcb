"""How a design shows itself in a notebook."""

from __future__ import annotations

import base64
from html import escape

from netbrace.model.requirement_words import requirement_words
from netbrace.model.result import Result
from netbrace.report.bundle import each
from netbrace.report.headlines import STATUS_WORDS, alerts, headlines, proof, title
from netbrace.report.plot import design_png


def notebook_html(design: Result) -> str:
    """Return the figures and a picture, without scripts, so that it shows in an untrusted notebook too."""
    picture = base64.b64encode(design_png(design, captioned=False, dpi=90)).decode()
    cells = "".join(
        f'<td style="text-align:left;vertical-align:top;padding:0 2em 0 0"><small>{item.name}</small>'
        f"<br><b>{escape(item.value)}</b><br><small>{escape(item.remark)}</small></td>"
        for item in headlines(design)
    )
    said = each("p", filter(None, [requirement_words(design), proof(design), *alerts(design)]))
    # The classes keep MathJax from reading a name such as $x$ as a formula.
    return (
        '<div class="netbrace tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(title(design))}</b>: {STATUS_WORDS[design.status]}</p>{said}"
        f"<table><tr>{cells}</tr></table>"
        f'<img alt="Map of the design" style="max-width:100%;max-height:36em" '
        f'src="data:image/png;base64,{picture}">'
        "</div>"
    )
