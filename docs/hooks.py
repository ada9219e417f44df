"""MkDocs hooks, for text that was written to be read outside the site."""

import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]


def on_files(files, config):
    """Make the README the home page."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    home = readme.replace("](docs/", "](").replace("](LICENSE)", "](LICENSE.txt)")
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, "LICENSE.txt", abs_src_path=str(ROOT / "LICENSE")))
    return files


def on_page_markdown(markdown, **_):
    """Highlight an example as a session, so that its output is not coloured as code."""
    return markdown.replace("```python\n>>>", "```pycon\n>>>")


def on_page_content(html, **_):
    """Mend two things in docstrings.

    The "::" before a formula is one colon, as in reStructuredText. And a type such as "number,
    array_like or iterable" is parsed as a tuple, which would get two pairs of brackets.
    """
    html = re.sub(r"\(<code>\((.*?)\)</code>", r"(<code>\1</code>", html)
    return html.replace("::</p>", ":</p>")
