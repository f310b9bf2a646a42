"""Sphinx settings for the manual."""

import sage_motzkin

project = "sage_motzkin"
release = sage_motzkin.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
nitpicky = True
default_role = "math"
highlight_language = "text"
html_show_copyright = False
html_theme_options = {"page_width": "1250px", "body_max_width": "none", "code_font_size": "0.8em"}
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
add_module_names = False
