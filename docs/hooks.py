"""What `mkdocs build` needs besides its plugins: mathematics, the report, and docstrings as Markdown."""

import html
import re
from pathlib import Path

import griffe
from math_core import LatexError, LatexToMathML
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

REPORT = Path(__file__).parents[1] / "reports" / "report.html"
FORMULA = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
PAGE_NAME = re.compile(r"docs/([\w-]+\.md)")


def on_files(files: Files, config) -> Files:
    files.append(File.generated(config, "reports/report.html", abs_src_path=str(REPORT)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    """A code host shows the report's Markdown, beside docs/. The site has its HTML, inside."""
    return markdown.replace("../reports/report.md", "reports/report.html")


def on_page_content(content: str, page: Page, **_: object) -> str:
    """Turn TeX into MathML, which a browser renders with no script and no network."""

    def rendered(match: re.Match[str]) -> str:
        tag, tex = match.groups()
        try:
            mathml = LatexToMathML().convert_with_local_state(html.unescape(tex), displaystyle=tag == "div")
        except LatexError as error:
            raise PluginError(f"{page.file.src_uri}: {error}") from error
        return f'<{tag} class="formula">{mathml}</{tag}>'

    return FORMULA.sub(rendered, content)


class Docstrings(griffe.Extension):
    """The docstrings are written for `help()`: fence their examples, and link the pages that they name."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            fenced = DOCTEST.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
            obj.docstring.value = PAGE_NAME.sub(r"[\1](\1)", fenced)
