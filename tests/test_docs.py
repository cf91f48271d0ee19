import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import qrsfast
from qrsfast.cli.commands import parser_of

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
# These make their own files, so their commands can run too.
GUIDES = [DOCS / "tutorial.md", *DOCS.glob("how-to/*.md")]
MODULES = [module.name for module in pkgutil.walk_packages(qrsfast.__path__, "qrsfast.")]


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


def blocks(page):
    """The language and text of each block of code."""
    return re.findall(r"^```(\S*).*?\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(text):
    """The arguments of each qrsfast command, and the exit status that its comment states."""
    for line in re.findall(r"^qrsfast (.*)", text, re.M):
        yield shlex.split(line, comments=True), int("# exit status 1" in line)


@each([page for page in PAGES if "python" in dict(blocks(page))])
def test_the_examples_of_a_page_run(page, qrsfast_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, text in blocks(page):
        if language == "python":
            exec(text, namespace)
        elif page in GUIDES:
            for arguments, status in commands(text):
                if arguments[0] == "review":  # it would serve until it is stopped
                    assert list(Path(arguments[1]).rglob("summary.json"))
                else:
                    outcome = qrsfast_command(*arguments)
                    assert outcome.exit_code == status, outcome.stderr


@each(PAGES)
def test_the_commands_of_a_page_and_their_options_exist(page):
    inline = re.findall(r"`(qrsfast [a-z][^`\n]*)`", page.read_text(encoding="utf-8"))
    for text in [*inline, *(text for _, text in blocks(page))]:
        for (name, *arguments), _ in commands(text):
            options = {
                "--help",
                *(flag for action in parser_of(name).declared for flag in action.option_strings),
            }
            assert {argument for argument in arguments if re.match(r"--?[a-z]", argument)} <= options


def test_the_examples_of_the_docstrings_hold(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = [doctest.testmod(importlib.import_module(name), extraglobs={"np": np}) for name in MODULES]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


@each(PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", qrsfast.__all__)
def test_the_reference_has_each_public_name(name):
    reference = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("reference/*.rst"))
    assert re.search(rf"^\.\. auto\w+:: (qrsfast\.)?{name}$", reference, re.M)
