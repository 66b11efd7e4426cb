"""The manual describes the product as it is."""

import doctest
import importlib
import pkgutil
import re

import pytest

import xladdin
from support import ROOT
from xladdin_udfs import FORMULAS
from xladdin_udfs.reference import reference_page

PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])


def test_the_reference_page_is_not_stale():
    page = (ROOT / "docs" / "formulas.md").read_text(encoding="utf-8")
    assert page == reference_page(), "run: python workbooks/rebuild.py"


def test_the_library_exports_the_function_of_every_formula():
    functions = {formula.compute for formula in FORMULAS.values()}
    numerics = {it for it in functions if it.__module__.startswith("xladdin.")}
    assert numerics <= {getattr(xladdin, name) for name in xladdin.__all__}


def test_the_examples_in_the_library_and_its_page_run():
    names = [module.name for module in pkgutil.walk_packages(xladdin.__path__, "xladdin.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    page = str(ROOT / "docs" / "library.md")
    results.append(doctest.testfile(page, module_relative=False, encoding="utf-8"))
    assert sum(result.attempted for result in results) > len(xladdin.__all__)
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
