site_name: hiprec
site_description: The vacuum stress tensor of a soft wall, with proved error bounds
site_dir: site
strict: true
use_directory_urls: false # So the built pages also work from a folder.
exclude_docs: |
  __pycache__/
  hooks.py
hooks: [docs/hooks.py]
extra_css: [formulas.css]
watch: [hiprec, reports]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default }
    - { media: "(prefers-color-scheme: dark)", scheme: slate }

markdown_extensions:
  - tables
  - sane_lists # A list keeps its first number, as the parts of a proof need.
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # As on GitHub.
  - pymdownx.highlight
  - pymdownx.arithmatex: { generic: true, inline_syntax: [dollar], block_syntax: [dollar] }
  - pymdownx.superfences:
      custom_fences:
        - name: math
          class: arithmatex
          format: !!python/object/apply:pymdownx.arithmatex.arithmatex_fenced_format { kwds: { mode: generic } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: true
            heading_level: 2
            extensions: [docs/hooks.py]
            show_labels: false
            # The methods of a wall serve the solvers, and are not public.
            filters: ["!^_", "!^(action_bound|denominator|length|parts|potential|steepest|steps|taylor.*)$"]

nav:
  - Start: index.md
  - Tutorials:
      - tutorials/tables.md
      - tutorials/endpoints.md
      - tutorials/validation.md
  - Reference:
      - quantities.md
      - profiles.md
      - commands.md
      - api.md
      - docstrings.md
      - limits.md
      - tables.md
      - large-tables.md
      - reference-data.md
      - fits.md
      - export.md
      - check.md
      - testing.md
      - approximations.md
      - appendix-b.md
      - finite-differences.md
      - cross-check.md
      - report.md
      - performance.md
      - development.md
  - The certificate:
      - trust.md
      - attacks.md
      - Proofs:
          - proofs/README.md
          - proofs/green.md
          - proofs/stress.md
          - proofs/casimir.md
          - proofs/spectrum.md
          - proofs/potentials.md
          - proofs/transfer.md
          - proofs/profiles.md
          - proofs/fits.md
          - proofs/rounding.md
          - proofs/perturbation.md
          - proofs/wkb.md
          - proofs/endpoints.md
          - proofs/identities.md
