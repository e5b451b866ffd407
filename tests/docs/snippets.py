#!/usr/bin/env python3
"""Usage: snippets.py ROOT FOLDER. Writes the C++ of the README and the manual into FOLDER, with what it must print.

The README's program is compiled as it stands. The manual's snippets are joined, each in a namespace of its own,
because the runtime's headers take most of the time to compile. Each step of the tutorial replaces the `main` of the
step before, as its reader is told to.
"""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from pages import Page, read_pages

MAIN = "int main()"
INCLUDE = re.compile(r"^#include.*$", re.MULTILINE)
GROWING_PAGE = "tutorial.md"


@dataclass(frozen=True)
class Snippet:
    code: str  # With #line directives, so that an error names the page.
    output: str


def snippets_of(page: Page) -> list[Snippet]:
    blocks = page.blocks()
    found = []
    earlier = ""
    for block, following in zip(blocks, [*blocks[1:], None]):
        if block.kind() != "cpp" or block.attribute("from") or block.attribute("to").endswith(".hpp"):
            continue
        output = ""
        if MAIN in block.text:
            if following is None or following.info not in ("text", "console"):
                raise SystemExit(f"{page.path}:{block.line}: a program needs its output in the block after it")
            output = re.sub(r"^\$ .*\n", "", following.text, flags=re.MULTILINE)
        code = f'{earlier}#line {block.line} "{page.path}"\n{block.text}'
        found.append(Snippet(code, output))
        if page.path.name == GROWING_PAGE:
            earlier = code.partition(MAIN)[0]
    return found


def if_installed(snippet: Snippet, code: str) -> str:
    """Leaves the code out if the snippet needs oneTBB and the build has none."""
    needs_tbb = any("tbb" in line for line in INCLUDE.findall(snippet.code))
    return f"#ifdef PROUST_HAS_TBB\n{code}\n#endif" if needs_tbb else code


def joined(snippets: list[Snippet]) -> str:
    includes = dict.fromkeys(if_installed(snippet, line) for snippet in snippets
                             for line in INCLUDE.findall(snippet.code))
    text = "\n".join(["#include <proust/proust.hpp>", *includes, ""])
    calls = ""
    for number, snippet in enumerate(snippets):
        code = INCLUDE.sub("", snippet.code).replace(MAIN, "void run()")
        text += if_installed(snippet, f"namespace snippet_{number} {{\n{code}}}") + "\n"
        if MAIN in snippet.code:
            calls += f"  snippet_{number}::run();\n"
    return f"{text}{MAIN} {{\n{calls}}}\n"


def write_if_changed(path: Path, text: str) -> None:
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def main() -> None:
    root, folder = map(Path, sys.argv[1:])
    readme, *manual = read_pages(root)
    first, *others = snippets_of(readme)
    others += [snippet for page in manual for snippet in snippets_of(page)]
    write_if_changed(folder / "readme.cpp", first.code)
    write_if_changed(folder / "readme.txt", first.output)
    write_if_changed(folder / "manual.cpp", joined(others))
    write_if_changed(folder / "manual.txt", "".join(snippet.output for snippet in others))


if __name__ == "__main__":
    main()
