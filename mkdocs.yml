site_name: hetcdc-exact
site_description: Exact loads, schedules and proofs for heterogeneous coded distributed computing
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: "*.py"
watch: [README.md, hetcdc_exact, proofs]
hooks: [docs/site.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # The site loads nothing from other hosts.
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey}
extra_css: [site.css]

markdown_extensions:
  - tables
  - toc: {permalink: true, slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.escapeall

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options: {warn_missing_types: false}
            docstring_section_style: list
            members_order: __all__
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true

nav:
  - Home: index.md
  - tutorial.md
  - glossary.md
  - Size a cluster: [load.md, sizes.md, schedules.md, optimum.md, placement.md, best-assignment.md, curve.md, compare.md]
  - Test your code: [testing.md]
  - Check the paper: [verify.md, report.md, coq.md, optimum-coq.md, reproduce.md, prove.md, search.md]
  - Mathematics: [trust.md, errata.md, sharper-results.md, other-schemes.md, checker.md]
  - The bounds on the least load:
      - optimum-mathematics.md
      - evidence/table.md
      - evidence/xor.md
      - evidence/turns.md
      - evidence/product.md
      - evidence/messages.md
      - evidence/prices.md
      - evidence/entropy.md
      - evidence/mean-w.md
      - evidence/weighted.md
      - evidence/chains.md
      - evidence/formulas.md
      - evidence/closed-form.md
      - evidence/few-copies.md
      - evidence/many-copies.md
      - evidence/curve.md
      - evidence/placement-xor.md
      - evidence/placement-chain.md
      - evidence/placement-entropy.md
      - evidence/every-w-regions.md
      - evidence/every-w-formula.md
  - Formats: [input-output.md, schedule-format.md, optimum-format.md]
  - The project: [performance.md, development.md]
  - For maintainers:
      - internals/formulas.md
      - internals/least-load.md
      - internals/best-w.md
      - internals/planner.md
      - internals/placement.md
      - internals/prove-and-search.md
