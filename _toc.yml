format: jb-book
root: chapters/intro
parts:
  - caption: The paper
    chapters:
      - file: chapters/model
        title: II–IV · The model (Fig. 1)
      - file: chapters/complete
        title: V · The complete complex
      - file: chapters/structure
        title: VI A · Structure (Fig. 2)
      - file: chapters/spectrum
        title: VI B · Spectrum (Fig. 3)
      - file: chapters/ipr
        title: VI B · Localization (Fig. 4)
      - file: chapters/mfpt
        title: VI C · Transport (Fig. 5)
      - file: chapters/survival
        title: VI C · Survival (Fig. 6)
      - file: chapters/q0
        title: VI D · Closed traps (Fig. 7)
      - file: chapters/conclusions
        title: VII · Conclusions
  - caption: Beside the paper
    chapters:
      - file: chapters/primer
      - file: chapters/explorer
        title: The explorer
      - file: chapters/from_scratch
      - file: chapters/proofs
      - file: chapters/claims
  - caption: Beyond the paper
    chapters:
      - file: chapters/thesis
      - file: chapters/bottleneck
      - file: chapters/cavity
      - file: chapters/skeletons
      - file: chapters/dimensions
      - file: chapters/continuous
      - file: chapters/hodge
  - caption: Using the book
    chapters:
      - file: chapters/running
      - file: chapters/own_rule
      - file: chapters/own_data
      - file: chapters/instructors
      - file: chapters/notation
      - file: chapters/provenance
      - file: chapters/references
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
