format: jb-book
root: chapters/intro
parts:
  - caption: Getting started
    chapters:
      - file: chapters/primer
      - file: chapters/explorer
      - file: chapters/from_scratch
  - caption: The paper, section by section
    chapters:
      - file: chapters/model
      - file: chapters/complete
      - file: chapters/structure
      - file: chapters/spectrum
      - file: chapters/ipr
      - file: chapters/mfpt
      - file: chapters/survival
      - file: chapters/q0
  - caption: Beyond the paper
    chapters:
      - file: chapters/proofs
      - file: chapters/claims
      - file: chapters/thesis
      - file: chapters/bottleneck
      - file: chapters/skeletons
      - file: chapters/dimensions
      - file: chapters/continuous
      - file: chapters/hodge
      - file: chapters/own_rule
      - file: chapters/own_data
  - caption: In closing
    chapters:
      - file: chapters/conclusions
      - file: chapters/references
  - caption: Appendices
    chapters:
      - file: chapters/cavity
      - file: chapters/notation
      - file: chapters/instructors
      - file: chapters/provenance
  - caption: Manual
    chapters:
      - file: docs/rerunning
      - file: docs/publishing
      - file: docs/writing
      - file: docs/data
      - file: docs/api
      - file: docs/long-sweeps
      - file: docs/reference
      - file: docs/methods
      - file: docs/performance
      - file: docs/versions
      - file: docs/developing
