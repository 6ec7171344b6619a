site_name: waitcast
site_description: Exact waits and staffing for queues whose demand and servers change through the day
site_dir: build/site
strict: true
use_directory_urls: false # so that the site also opens from a folder

theme:
  name: material
  font: false # It would be fetched from Google.
  features: [navigation.sections, navigation.footer, content.code.copy, toc.follow]
  palette: { primary: blue grey, accent: blue }
extra_css: [style.css]

hooks: [tools/manual/flags.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [tools/manual/api.py]
            docstring_options: { warn_missing_types: false }
            docstring_section_style: table
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial:
      - tutorial/installing.md
      - tutorial/call-centre.md
      - tutorial/python.md
  - Guides:
      - guides/web-app.md
      - guides/staffing.md
      - guides/shifts.md
      - guides/scenarios.md
      - guides/emergency-department.md
      - guides/cross-training.md
      - guides/chat-and-email.md
      - guides/fitting.md
      - guides/forecasting.md
      - guides/announcing-waits.md
      - guides/bulk.md
      - guides/own-network.md
      - Upgrading: guides/upgrading.md
      - guides/developing.md
  - Reference:
      - reference/command-line.md
      - reference/flags.md
      - reference/files.md
      - reference/centres.md
      - reference/report.md
      - reference/http-api.md
      - reference/plots.md
      - reference/api.md
      - reference/api-planning.md
      - reference/api-networks.md
      - reference/methods.md
      - reference/limits.md
      - glossary.md
  - Background:
      - background/model.md
      - background/shift-ends.md
      - background/chat.md
      - background/redials.md
      - background/networks.md
      - background/exact.md
      - background/simulation.md
      - background/searches.md
      - background/history.md
      - The papers:
          - background/papers/README.md
          - background/papers/green-soares.md
          - background/papers/dets.md
          - background/papers/solsa.md
          - background/papers/case.md
          - background/papers/massey.md
      - background/benchmarks.md
      - background/backtests.md
      - background/comparison.md
      - background/architecture.md
