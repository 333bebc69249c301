"""Settings for the site: sphinx-build -W docs OUT."""

from pygments.lexers import TextLexer
from sphinx.highlighting import lexers

import hdgmodel

project = "hdgmodel"
release = hdgmodel.__version__
copyright = "The hdgmodel authors"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = project
html_static_path = ["_static"]
html_css_files = ["outputs.css"]
smartquotes = False  # They would turn the two hyphens of a flag into a dash.

myst_heading_anchors = 4  # The pages link to headings as plain Markdown does.
lexers["csv"] = TextLexer()

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_merge_streams = True

default_role = "py:obj"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
add_module_names = False
