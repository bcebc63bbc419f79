"""A result as one HTML page that needs no other file."""

import base64
import io
from collections.abc import Collection, Mapping
from html import escape
from typing import Any

from hotwell.results.tables import Sections, html

_STYLE = """
body{font:15px/1.4 system-ui,sans-serif;color:#222;max-width:70em;margin:2em auto;padding:0 1em}
h1{margin-bottom:0} h1+p{color:#666;margin-top:.2em}
summary,figcaption{font-size:1.15em;font-weight:bold;margin:1.2em 0 .4em} summary{cursor:pointer}
details{overflow-x:auto} table{border-collapse:collapse;font-variant-numeric:tabular-nums}
td,th{padding:.2em 1.2em .2em .4em;vertical-align:top} th{border-bottom:1px solid #888}
tr:nth-child(even){background:#f3f5f7} figure{margin:0;break-inside:avoid} img{max-width:100%}
"""
_FIRST = ("Warnings", "Summary", "The optimum rests on", "Sized for the whole life", "Uncertainty")


def first_things_first(sections: Sections, figures: Mapping[str, Any]) -> dict[str, Any]:
    """The summary, then the pictures, and then the details."""
    tables = dict(sections)
    return {name: tables[name] for name in _FIRST if name in tables} | {f"{k} ": x for k, x in figures.items()} | tables


def page(title: str, subtitle: str, parts: Mapping[str, Any], folded: Collection[str] = ()) -> str:
    """Each part is a table or a figure, under its title. The tables in `folded` open on a click."""
    return "\n".join(
        [
            '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width,initial-scale=1">',
            f"<title>{escape(title)}</title><style>{_STYLE}</style><h1>{escape(title)}</h1><p>{escape(subtitle)}</p>",
            *(
                html([(name, x)], folded) if isinstance(x, list) else _picture(name.strip(), x)
                for name, x in parts.items()
            ),
            "</html>",
        ]
    )


def _picture(caption: str, figure: Any) -> str:
    drawing = io.BytesIO()
    figure.savefig(drawing, format="svg", bbox_inches="tight", metadata={"Date": None})
    source, caption = base64.b64encode(drawing.getvalue()).decode(), escape(caption)
    image = f'<img alt="{caption}" src="data:image/svg+xml;base64,{source}">'
    return f"<figure><figcaption>{caption}</figcaption>{image}</figure>"
