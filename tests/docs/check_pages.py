#!/usr/bin/env python3
"""Usage: check_pages.py ROOT [PROGRAM...]. Checks the manual against the sources and each program's options."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from pages import Page, read_pages

MOST_WORDS = 17_000
MOST_WORDS_FOR_USERS = 12_000  # Outside docs/internals/.
SOURCE_FOLDERS = ("cmake", "examples", "frontend", "models", "runtime", "synth", "tests", "verifier")
HELP_TOPICS = "verifier/cli/help"
PAGES_THAT_INSTALL = ("README.md", "install.md")
# CLI11 2.5 sets the long names in a column of their own.
LISTED_OPTION = re.compile(r"^ {2,10}(-\w, *--\S+|-\S+)", re.MULTILINE)
OPTION = re.compile(r"(?<![\w-])--?[A-Za-z][\w-]*")


def page_named(pages: list[Page], name: str) -> Page:
    return next(page for page in pages if page.path.name == name)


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


def length_faults(pages: list[Page]) -> Iterator[str]:
    """Words are counted as by `wc -w`."""
    for_users = [page for page in pages if page.path.parent.name != "internals"]
    for what, counted, most in ("in all", pages, MOST_WORDS), ("outside internals/", for_users, MOST_WORDS_FOR_USERS):
        if (words := sum(len(page.text.split()) for page in counted)) > most:
            yield f"the manual has {words} words {what}, and may have {most}"


def figure_faults(pages: list[Page]) -> Iterator[str]:
    """The README only quotes the benchmarks, so it cannot be left behind when they are measured again."""
    figure = re.compile(r"\d+\.\d+")
    quoted = figure.findall(pages[0].section("How fast it is"))
    if not quoted:
        yield f"{pages[0].path}: the section How fast it is has no figures"
    for stale in sorted(set(quoted) - set(figure.findall(page_named(pages, "benchmarks.md").text))):
        yield f"{pages[0].path}: benchmarks.md does not have the figure {stale}"


def mention_faults(root: Path, pages: list[Page]) -> Iterator[str]:
    """Pages that the sources name, and sources and help topics that the pages name."""
    paths = [path for folder in SOURCE_FOLDERS for path in (root / folder).rglob("*")]
    for source in (path for path in paths if path.is_file() and "stored" not in path.relative_to(root).parts):
        for name in re.findall(rb"\bdocs/[\w/-]+\.md", source.read_bytes()):
            if not (root / name.decode()).exists():
                yield f"{source}: there is no {name.decode()}"
    for page in pages:
        for name in re.findall(r"`([\w-]+(?:/[\w-]+)+\.\w+)[` ]", page.prose()):
            if not any(path.as_posix().endswith(f"/{name}") for path in paths):
                yield f"{page.path}: there is no {name}"
        for topic in re.findall(r"--help-on\s+([a-z]+)", page.prose()):
            if not (root / HELP_TOPICS / f"{topic}.txt").exists():
                yield f"{page.path}: --help-on has no topic {topic}"


def block_faults(root: Path, page: Page) -> Iterator[str]:
    """An excerpt that is not in its file, and a block that no test looks at."""
    checked_kinds = ["cpp", "text", "console", "diagram", *(["sh"] if page.path.name in PAGES_THAT_INSTALL else [])]
    for block in page.blocks():
        if name := block.attribute("from"):
            source = " ".join((root / name).read_text(encoding="utf-8").split())
            for paragraph in block.text.split("\n\n"):
                if " ".join(paragraph.split()) not in source:
                    yield f"{page.path}:{block.line}: {name} does not have:\n{paragraph}"
        elif not block.attribute("to") and block.kind() not in checked_kinds:
            yield f"{page.path}:{block.line}: nothing checks this block; see tests/docs/pages.py"


def options_of(command: list[str]) -> set[str]:
    """Those that --help lists, for the subcommands too."""
    usage = subprocess.run([*command, "--help"], check=True, capture_output=True, text=True).stdout
    options = {name for names in LISTED_OPTION.findall(usage) for name in OPTION.findall(names)}
    subcommands = usage.replace("SUBCOMMANDS", "Subcommands").partition("\nSubcommands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  (\S+)", subcommands, re.MULTILINE):
        options |= options_of([*command, name])
    return options


def option_faults(pages: list[Page], program: Path) -> Iterator[str]:
    """The manual lists every option of the verifier and the synthesizer. Of proust-bench, it only shows commands."""
    real = options_of([str(program)])
    if program.name == "proust-bench":
        page = page_named(pages, "benchmarks.md")
        codes = re.findall(r"`(proust-bench [^`]*)`", page.text) + re.findall(r"^\| `([^`]*)`", page.text, re.MULTILINE)
    else:
        page = page_named(pages, "tools.md")
        sections = page.section("Options of both tools") + page.section(f"Options of `{program.name}`")
        codes = re.findall(r"`([^`]*)`", sections)
    listed = {name for code in codes for name in OPTION.findall(code)}
    for name in sorted(listed - real):
        yield f"{page.path}: {program.name} has no option {name}"
    if program.name != "proust-bench":
        for name in sorted(real - listed):
            yield f"{page.path}: the options of {program.name} lack {name}"


def main() -> int:
    root, *programs = (Path(argument).resolve() for argument in sys.argv[1:])
    pages = read_pages(root)
    faults = [*link_faults(pages), *length_faults(pages), *figure_faults(pages), *mention_faults(root, pages)]
    faults += [fault for page in pages for fault in block_faults(root, page)]
    faults += [fault for program in programs for fault in option_faults(pages, program)]
    print("\n".join(faults) or f"{len(pages)} pages and {len(programs)} programs agree")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
