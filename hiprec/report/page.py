"""Sections as a Markdown page, and as one HTML page that holds its pictures and data."""

from __future__ import annotations

import base64
import html
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from inspect import cleandoc
from typing import NamedTuple

from markdown_it import MarkdownIt

from hiprec._version import __version__
from hiprec.report.chart import Chart
from hiprec.report.drawing import picture

MARKDOWN, HTML, FIGURES = "report.md", "report.html", "figures"

_TITLE = "Vacuum energy density and pressure inside a soft wall, certified"
_PREFACE = f"""
    This page repeats the computations of A. Shayit, S. A. Fulling, T. E. Settlemyre and J. Merritt,
    *Vacuum energy density and pressure inside a soft wall*
    ([arXiv:2107.10439](https://arxiv.org/abs/2107.10439)), and goes on from there. A massless scalar field
    meets the potential V = z^α for z > 0, with μ = 1 unless stated. The first thirteen figures have the
    numbers of their counterparts in the paper.

    A **certified** value is a ball, written midpoint ± radius, that is proved to hold the true value.
    An **error** is the distance of an approximation from the certified value. Curves and their CSV files
    hold floats. `hiprec report` of hiprec {__version__} computed every result on this page.
"""
_MEDIA = {"svg": "image/svg+xml", "csv": "text/csv;charset=utf-8"}
_STYLE = """
body { font: 17px/1.55 system-ui, sans-serif; color: #1b1b1b; background: #fff;
       max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }
h1 { line-height: 1.2; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd; }
a { color: #0060a0; }
img { width: 100%; margin-top: 1rem; }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: 0.88em;
        font-variant-numeric: tabular-nums; }
th, td { padding: 0.3em 0.7em; border-bottom: 1px solid #ddd; text-align: left; }
th { border-bottom-color: #555; vertical-align: bottom; }
td { white-space: nowrap; }
blockquote { margin-left: 1.5rem; }
"""


class Table(NamedTuple):
    """Cells of Markdown."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Section(NamedTuple):
    """A heading and what follows it. A string is Markdown, indented like a docstring."""

    title: str
    blocks: Sequence[str | Table | Chart]


def files(sections: Sequence[Section]) -> dict[str, bytes]:
    """Return the contents of all files by their paths. The pages follow the files that they name."""
    figures = {}
    for chart in (block for section in sections for block in section.blocks if isinstance(block, Chart)):
        figures[f"{FIGURES}/{chart.name}.svg"] = picture(chart)
        figures[f"{FIGURES}/{chart.name}.csv"] = chart.csv().encode()
    markdown = "\n\n".join(_paragraphs(sections)) + "\n"
    return figures | {MARKDOWN: markdown.encode(), HTML: _html(markdown, figures).encode()}


def _paragraphs(sections: Sequence[Section]) -> Iterator[str]:
    yield f"# {_TITLE}"
    yield _prose(_PREFACE)
    yield "\n".join(f"- [{section.title}](#{_anchor(section.title)})" for section in sections)
    number = 0
    for section in sections:
        yield f"## {section.title}"
        for block in section.blocks:
            if isinstance(block, Chart):
                number += 1
                path = f"{FIGURES}/{block.name}"
                yield f"![{block.title}]({path}.svg)"
                yield _prose(
                    f"**Figure {number}. {block.title}.** {cleandoc(block.caption)} [Data]({path}.csv)"
                )
            elif isinstance(block, Table):
                rows = (block.header, ["---"] * len(block.header), *block.rows)
                yield "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in rows)
            else:
                yield _prose(block)


def _prose(text: str) -> str:
    """Put each paragraph on one line, where no break can turn a sign into the start of a list."""
    paragraphs = textwrap.dedent(text).strip().split("\n\n")
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)


def _anchor(title: str) -> str:
    """Return the id that code hosts give a heading."""
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def _html(markdown: str, figures: Mapping[str, bytes]) -> str:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown)
    for n, token in enumerate(tokens):
        if token.type == "heading_open":
            token.attrSet("id", _anchor(tokens[n + 1].content))
        for child in token.children or ():
            if child.type == "text":  # Keep a formula on one line.
                child.content = re.sub(
                    r" ([=±<>]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", child.content
                )
            key = "src" if child.type == "image" else "href"
            if (path := str(child.attrGet(key))) in figures:
                encoded = base64.b64encode(figures[path]).decode()
                child.attrSet(key, f"data:{_MEDIA[path.rpartition('.')[2]]};base64,{encoded}")
                if key == "href":
                    child.attrSet("download", path.rpartition("/")[2])
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(_TITLE)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"{parser.renderer.render(tokens, parser.options, {})}</body>\n</html>\n"
    )
