"""Sphinx settings for the manual: the Markdown pages, and a reference made from the docstrings.

Build it with ``python run_all.py docs``, or ``sphinx-build -W --keep-going docs OUT``. It needs no network.
"""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import ripplebook

DOCS = Path(__file__).resolve().parent
#: Autosummary writes a page for each module here. Git ignores the folder.
GENERATED = DOCS / "reference"


def top_level_names_by_package() -> dict[str, list[str]]:
    """Return the functions and classes of `ripplebook` itself, by the package that each comes from."""
    names: dict[str, list[str]] = {}
    for name in ripplebook.__all__:
        thing = getattr(ripplebook, name)
        if callable(thing):
            package = ".".join(thing.__module__.split(".")[:2])
            names.setdefault(package, []).append(name)
    return names


project = "ripplebook"
release = ripplebook.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]

# A link such as `data.md#tables` works here as it does on a code host.
myst_heading_anchors = 4

# The reference has what the packages list in `__all__`. A name that `ripplebook` itself exports is described there.
autosummary_ignore_module_all = False
autosummary_imported_members = True
autosummary_context = {"described_at_top": top_level_names_by_package()}
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False
smartquotes_action = "D"  # dashes only: the quotes of a value such as "wc" stay as they are typed
default_role = "py:obj"  # `name` is code, and a link if the reference has that name
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "ripplebook manual"
html_copy_source = False
html_show_copyright = False


def link_into_the_checkout(app: Sphinx, doctree: nodes.document) -> None:
    """Point each link that leaves `docs`, such as one to a notebook, at that file in the checkout."""
    page = Path(app.env.docname)
    for kind in (addnodes.pending_xref, addnodes.download_reference):
        for link in list(doctree.findall(kind)):
            # MyST has made a Markdown file's path absolute, and taken its suffix off.
            target = DOCS / page.parent / link["reftarget"]
            if link.get("refdomain") == "doc":
                target = target.with_name(target.name + ".md")
            target = target.resolve()
            if DOCS in target.parents or not target.exists():
                continue  # Sphinx resolves it, or reports it as broken
            if target.name == "README.md" and target.with_name("index.html").exists():
                target = target.with_name("index.html")  # a report, in its form for a browser
            address = Path(os.path.relpath(target, app.outdir / page.parent)).as_posix()
            link.replace_self(nodes.reference("", "", *link.children, refuri=address))


def without_the_types_docstring(
    _app: Sphinx, _kind: str, _name: str, thing: object, _options: object, lines: list[str]
) -> None:
    """Show a constant by its value alone. Its docstring is only that of `str` or `tuple`."""
    if isinstance(thing, str | tuple):
        lines.clear()


def setup(app: Sphinx) -> None:
    """Start the reference afresh, so that no page outlives its module, and connect the functions above."""
    shutil.rmtree(GENERATED, ignore_errors=True)
    app.connect("doctree-read", link_into_the_checkout, priority=400)  # before Sphinx copies files to download
    app.connect("autodoc-process-docstring", without_the_types_docstring)
