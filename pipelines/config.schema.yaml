$schema: https://json-schema.org/draft/2020-12/schema
description: Settings of the cghseg workflow. Most are the options of `cghseg run`, with _ for -.
type: object
required: [out]
oneOf:
  - required: [probes]
  - required: [segments]
properties:
  probes: &paths
    oneOf:
      # Snakemake takes braces for wildcards, and lets a cluster's shell expand the others.
      - &path {type: string, pattern: '^(?!-)[^{}$`"\\]+$'}
      - {type: array, items: *path, minItems: 1}
  segments: *paths
  normals: *paths
  reference: *path
  batch_size: {type: integer, minimum: 1}
  reference_size: {type: integer, minimum: 1}
  out: *path
  samples: *path
  group_by: &text {type: string, minLength: 1}
  joint_by: *text
  within_groups: {type: boolean}
  group: {type: array, items: *text}
  exclude: {type: array, items: *text}
  chrom: {type: array, items: {type: [string, integer]}}
  jobs: {type: integer, minimum: 1}
  conda: *text
  reading:
    type: object
    default: {}
    additionalProperties: false
    properties:
      chrom_column: *text
      position_column: *text
      probe_column: *text
      sample_column: *text
      value_column: {type: array, items: *text}
      ignore_column: {type: array, items: *text}
      scale: {enum: [log2, log10, ratio, copy-number, counts]}
      position_unit: {enum: [bp, kb, mb]}
      tumour_dye: {enum: [red, green]}
      encoding: *text
      worksheet: *text
      positions: *path
      reverse: {type: boolean}
      baf: *paths
      germline_baf: *paths
      alleles: {type: boolean}
      matched_normal: *text
  method: *text
  sensitivity: {type: [number, string], minimum: 0.1, maximum: 4}
  breakpoints: {type: integer, minimum: 0}
  max_breakpoints: {type: integer, minimum: 1}
  alpha: {type: number, exclusiveMinimum: 0, maximum: 1}
  exact: {type: boolean}
  thresholds: {type: array, items: {type: number}, minItems: 4, maxItems: 4}
  recentre: {type: boolean}
  genome: *path
  gc: *path
  no_gc: {type: boolean}
  cytobands: *path
  by_arm: {type: boolean}
  genes: *path
  known_genes: *path
  constitutional: {type: boolean}
  patient: *text
  sex: *text
  mask: *path
  sex_chromosomes: {type: boolean}
  baseline: *text
  contigs: {type: boolean}
  min_probes: {type: integer, minimum: 1}
  ploidy:
    oneOf:
      - {type: boolean}
      - type: object
        additionalProperties: false
        properties: {purity: *text, ploidy: *text, compression: {type: number}}
  seed: {type: integer, minimum: 0}
  no_plots: {type: boolean}
  no_smoothed_tsv: {type: boolean}
  format: {type: array, items: {enum: [png, pdf, svg]}}
