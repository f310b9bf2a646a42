"""Sphinx settings for the manual."""

from importlib.metadata import version as installed_version

project = "sage_motzkin"
release = installed_version("sage-motzkin")
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
default_role = "math"
highlight_language = "text"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
add_module_names = False
