project = "Tide tables"
extensions = ["sphinx_copybutton", "sphinx_design"]
html_theme = "pydata_sphinx_theme"
html_theme_options = {"announcement": "Heights are in metres.", "search_as_you_type": True}
