site_name: Bread notes
theme:
  name: material
  font: false
  features: [content.code.copy, content.code.annotate, navigation.top, search.highlight, search.suggest]
  palette:
    - { scheme: default, toggle: { icon: material/weather-night, name: Dark } }
    - { scheme: slate, toggle: { icon: material/weather-sunny, name: Light } }
markdown_extensions:
  - admonition
  - footnotes
  - pymdownx.details
  - pymdownx.superfences
  - pymdownx.tabbed: { alternate_style: true }
  - pymdownx.tasklist: { custom_checkbox: true }
  - toc: { permalink: true }
