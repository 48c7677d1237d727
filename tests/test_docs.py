"""The manual's examples run as written, its links lead somewhere, and its reference leaves nothing out."""

import re
import runpy
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import hfterrain
from hfterrain.station.kinds import settings_of

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
HOOK = runpy.run_path(str(ROOT / "scripts/docs_hook.py"))


def built(page):
    return HOOK["on_page_markdown"](page.read_text("utf-8"))


def blocks(page):
    return re.findall(r"^```(sh|output|python|toml)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", built(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_examples(page, run, capsys):
    shutil.copytree(ROOT / "examples", "examples")
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
            assert capsys.readouterr().out
        elif language == "toml":
            start = "" if "format_version" in text else 'format_version = 1\nlocation = "44.49,-71.57"\n'
            Path("shown.toml").write_text(start + text, "utf-8")
            assert hfterrain.Station.load("shown.toml") != hfterrain.Station("44.49,-71.57")
        for line in text.splitlines():
            if language == "sh":
                program, *words = shlex.split(line, comments=True)
                outcome = run(*words)
                assert (program, outcome.status) == ("hfterrain", 0), line + outcome.err
            elif language == "output":
                assert " ".join(line.split()) in " ".join(outcome.out.split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    assert page.name in PAGES[0].read_text("utf-8") or page == PAGES[0]
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_reference_has_every_setting_and_public_name():
    keys = re.findall(r"^\| `(\w+)` \| \w", built(ROOT / "docs/station-file.md"), re.MULTILINE)
    records = hfterrain.Station, hfterrain.Plan, hfterrain.Antenna, hfterrain.Correction
    assert sorted(keys) == sorted(key for record in records for key in settings_of(record))
    names = re.findall(r"^### `(\w+)`", built(ROOT / "docs/python.md"), re.MULTILINE)
    assert set(names) == set(hfterrain.__all__) - {"__version__"}


def test_the_reference_has_every_option_that_the_help_has(run):
    shared, *sections = built(ROOT / "docs/commands.md").split("\n## ")[1:]
    assert len(sections) > 15
    for section in sections:
        command = section.splitlines()[0]
        listed = re.findall(r"<code>(--[\w-]+)", section + shared * ("every study" in section))
        in_help = re.findall(r"^  (--[\w-]+)", run(*command.split(), "--help").out.split("Options:")[1], re.MULTILINE)
        assert {*listed, "--help"} == set(in_help), command


def test_the_build_is_warned_of_what_is_loaded_from_another_host(caplog):
    page = SimpleNamespace(file=SimpleNamespace(src_uri="index.md"))
    HOOK["on_post_page"]('<a href="https://a.invalid/">a</a><img src="images/b.png">', page)
    assert not caplog.records
    HOOK["on_post_page"]('<link rel="stylesheet" href="https://a.invalid/c"><script src="//a.invalid/d">', page)
    assert len(caplog.records) == 2
