#!/usr/bin/env python3
"""Usage: check_pages.py ROOT [PROGRAM...]. Checks the manual's links and excerpts, and each program's options."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from pages import Page, read_pages

MOST_PAGES = 12
SOURCE_FOLDERS = ("cmake", "examples", "models", "runtime", "synth", "tests", "verifier")
OPTION_PAGES = {"proust-verify": "verifying.md", "proust-synth": "synthesis.md", "proust-bench": "benchmarks.md"}
# CLI11 2.5 sets the long names in a column of their own.
LISTED_OPTION = re.compile(r"^ {2,10}(-\w, *--\S+|-\S+)", re.MULTILINE)
OPTION = re.compile(r"(?<![\w-])--?[A-Za-z][\w-]*")


def links_of(page: Page) -> Iterator[tuple[Path, str]]:
    """Each file of the project that the page links to, with the anchor."""
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`]*`", "", page.prose())):
        yield (page.path.parent / name).resolve() if name else page.path, anchor


def link_faults(pages: list[Page]) -> Iterator[str]:
    anchors = {page.path: page.anchors() for page in pages}
    for page in pages:
        for target, anchor in links_of(page):
            if not target.exists() or (anchor and anchor not in anchors.get(target, ())):
                yield f"{page.path}: the link to {target.name}#{anchor} leads nowhere"
    readme, *manual = pages
    for unlisted in {page.path for page in manual} - {target for target, _ in links_of(readme)}:
        yield f"{readme.path}: no link to {unlisted.name}"
    if len(manual) > MOST_PAGES:
        yield f"the manual has {len(manual)} pages; merge them into at most {MOST_PAGES}"


def mention_faults(root: Path) -> Iterator[str]:
    """Pages that comments in the sources name."""
    for source in (path for folder in SOURCE_FOLDERS for path in (root / folder).rglob("*") if path.is_file()):
        for name in re.findall(rb"\bdocs/[\w-]+\.md", source.read_bytes()):
            if not (root / name.decode()).exists():
                yield f"{source}: there is no {name.decode()}"


def excerpt_faults(root: Path, page: Page) -> Iterator[str]:
    for block in page.blocks():
        if name := block.info.partition(" from=")[2]:
            source = " ".join((root / name).read_text(encoding="utf-8").split())
            for paragraph in block.text.split("\n\n"):
                if " ".join(paragraph.split()) not in source:
                    yield f"{page.path}:{block.line}: {name} does not have:\n{paragraph}"


def options_of(command: list[str]) -> set[str]:
    """Those that --help lists, for the subcommands too."""
    usage = subprocess.run([*command, "--help"], check=True, capture_output=True, text=True).stdout
    options = {name for names in LISTED_OPTION.findall(usage) for name in OPTION.findall(names)}
    subcommands = usage.replace("SUBCOMMANDS", "Subcommands").partition("\nSubcommands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  (\S+)", subcommands, re.MULTILINE):
        options |= options_of([*command, name])
    return options


def option_faults(pages: list[Page], program: Path) -> Iterator[str]:
    page = next(page for page in pages if page.path.name == OPTION_PAGES[program.name])
    listed = {name for code in re.findall(r"`([^`]*)`", page.section("Options")) for name in OPTION.findall(code)}
    real = options_of([str(program)])
    for name in sorted(real - listed):
        yield f"{page.path}: the section Options lacks {name}"
    for name in sorted(listed - real):
        yield f"{page.path}: {program.name} has no option {name}"


def main() -> int:
    root, *programs = map(Path, sys.argv[1:])
    pages = read_pages(root)
    faults = [*link_faults(pages), *mention_faults(root)]
    faults += [fault for page in pages for fault in excerpt_faults(root, page)]
    faults += [fault for program in programs for fault in option_faults(pages, program)]
    print("\n".join(faults) or f"{len(pages)} pages and {len(programs)} programs agree")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
