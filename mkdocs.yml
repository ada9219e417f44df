site_name: ogive
site_description: Quantiles and honest error bars for streams and simulations
site_dir: build/site
use_directory_urls: false  # so that the site also opens from files
strict: true
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/hooks.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer]
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Guides:
      - guides/latency.md
      - guides/precision.md
      - guides/error-bars.md
  - Quantiles:
      - streams.md
      - rolling.md
      - exact.md
      - numpy.md
  - Error bars:
      - intervals.md
      - dependence.md
      - decisions.md
      - resampling.md
      - simulation.md
      - toolkit.md
  - Other ways in:
      - command.md
      - command-formats.md
      - integrations.md
      - cpp.md
      - coming-from.md
      - upgrading.md
  - Reference:
      - reference/streams.md
      - reference/exact.md
      - reference/intervals.md
      - reference/resampling.md
      - reference/simulation.md
      - reference/toolkit.md
      - reference/integrations.md
      - conventions.md
      - limits.md
      - format.md
  - Measurements:
      - coverage.md
      - performance.md
  - Internals:
      - design.md
      - architecture.md
