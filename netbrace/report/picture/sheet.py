"""The colours, the type and the files that all pictures share."""

from __future__ import annotations

import functools
import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

INK, MUTED, NEW = "#16212e", "#5d6b7c", "#1565d8"
TONES = {"trouble": "#d12a36", "apart": "#f0a020", "good": "#0b7a53", "risk": "#7652b0"}
# Tried in turn for a character that Matplotlib's own font lacks.
_FONTS = (
    "DejaVu Sans",
    "Noto Sans CJK JP",
    "Noto Sans",
    "Arial Unicode MS",
    "Microsoft YaHei",
    "Malgun Gothic",
)


def plain_text(size: float, colour: str) -> dict[str, Any]:
    """Return the style of text in which dollar signs and backslashes stand for themselves."""
    return {"fontsize": size, "color": colour, "parse_math": False, "usetex": False, "family": _families()}


def rendered(draw: Callable[[Figure], object], size: tuple[float, float], kind: str, dpi: int = 150) -> bytes:
    """Return what `draw` puts on a sheet of `size` inches, as "svg", in which text stays text, or "png"."""
    content = io.BytesIO()
    with mpl.rc_context(), warnings.catch_warnings():
        # A file looks the same whatever style the caller has set for their own plots.
        mpl.rcdefaults()
        mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "netbrace"})
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        draw(sheet := Figure(figsize=size))
        undated = {"Date": None} if kind == "svg" else None
        sheet.savefig(content, format=kind, dpi=dpi, bbox_inches="tight", pad_inches=0.25, metadata=undated)
    return content.getvalue()


@functools.cache
def _families() -> list[str]:
    installed = set(fontManager.get_font_names())
    return [*(font for font in _FONTS if font in installed), "sans-serif"]
