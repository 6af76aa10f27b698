site_name: Hopplan
site_description: A visual planner for survivable networks
site_dir: build/site
strict: true
hooks:
  - .ci/site_pages.py
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false # The site, like the planner, asks nothing of other hosts.
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_source: false
            show_if_no_docstring: true
            heading_level: 3
            filters: ["!^_"]
            show_attribute_values: false
            docstring_options:
              warnings: false
nav:
  - Home: index.md
  - Planning:
      - guide.md
      - rules.md
      - streets.md
      - maps.md
      - importing.md
      - analyses.md
      - glossary.md
  - Reference:
      - commands.md
      - api.md
      - fields.md
      - formats.md
      - storage.md
      - server.md
      - cluster.md
  - Methods:
      - model.md
      - engines.md
      - heuristic.md
      - steiner.md
      - performance.md
  - Developing:
      - architecture.md
      - contributing.md
