"""Reads the README and the manual's pages.

What follows a block's opening fence says how the block is checked:

    cpp             snippets.py compiles it at namespace scope. With a main, it must print the next block.
    KIND from=FILE  check_pages.py requires each of its paragraphs to be in that file of the project.
    KIND to=FILE    tests/package/tutorial.sh saves it under that name, for a later command to use.
    console         tests/package/tutorial.sh runs each `$` command, which must print the lines under it.
    sh              It builds or installs Proust itself, as CI and tests/package do in their own way.
"""

import re
from dataclasses import dataclass
from pathlib import Path

FENCED = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Block:
    info: str  # What follows the opening fence.
    text: str
    line: int  # Of the first line of the text.

    def kind(self) -> str:
        return self.info.partition(" ")[0]

    def attribute(self, name: str) -> str:
        """Empty if there is none."""
        return self.info.partition(f" {name}=")[2]


@dataclass(frozen=True)
class Page:
    path: Path
    text: str

    def blocks(self) -> list[Block]:
        return [Block(found[1], found[2], self.text.count("\n", 0, found.start(2)) + 1)
                for found in FENCED.finditer(self.text)]

    def prose(self) -> str:
        return FENCED.sub("", self.text)

    def anchors(self) -> set[str]:
        """As GitHub makes them from the headings."""
        headings = re.findall(r"^#+ (.*)$", self.prose(), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    def section(self, heading: str) -> str:
        """Up to the next heading of the second level. Empty if there is no such section."""
        return self.prose().partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def read_pages(root: Path) -> list[Page]:
    """The README comes first."""
    paths = [root / "README.md", *sorted(root.glob("docs/**/*.md"))]
    return [Page(path.resolve(), path.read_text(encoding="utf-8")) for path in paths]
