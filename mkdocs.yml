# `make docs` gathers the pages into build/pages, as they lie in the repository, and builds the site.
site_name: cghseg
docs_dir: build/pages
site_dir: build/site
use_directory_urls: false # so that the site also opens from a disk
strict: true

theme:
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - l2m4m:LaTeX2MathMLExtension # formulae, as MathML
  - pymdownx.superfences
  - tables
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            extensions: [docs/declared_options.py]
            filters: ["!^_", "!^(findings|segmented|sources|platform)$"]
            heading_level: 3
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Home: README.md
  - Tutorial: docs/tutorial.md
  - Guides:
      - A new sample against a reference: docs/guides/new_sample.md
      - From BAM files to a report: docs/guides/bam.md
      - A patient's samples: docs/guides/patient.md
      - SNP arrays with alleles: docs/guides/snp_arrays.md
      - TCGA's segments and survival: docs/guides/tcga.md
      - Reviewing a cohort: docs/guides/review.md
      - Recipes for other tools: docs/recipes.md
      - Moving from other tools: docs/moving.md
      - Pipelines: docs/pipelines.md
  - Reference:
      - Inputs: docs/inputs.md
      - Outputs: docs/outputs.md
      - Commands: docs/commands.md
      - Python: docs/python.md
      - API: docs/api.md
      - Glossary: docs/glossary.md
  - Methods:
      - Segmentation and calls: docs/method.md
      - GC content and read counts: docs/gc_content.md
      - Recurrence and groups: docs/findings.md
      - Clinical variables: docs/clinical.md
      - Stored references: docs/reference.md
      - Related samples: docs/related.md
      - Allele frequencies: docs/alleles.md
      - Purity and ploidy: docs/ploidy.md
  - Evidence:
      - Accuracy: docs/accuracy.md
      - Performance: docs/performance.md
      - The paper's experiments: docs/experiments.md
      - The data: data_fetch/README.md
  - Project:
      - Changelog: CHANGELOG.md
      - Architecture: docs/architecture.md
