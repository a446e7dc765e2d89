format: jb-book
root: chapters/intro
parts:
  - caption: The paper, section by section
    numbered: 1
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
    numbered: 1
    chapters:
      - file: chapters/claims
      - file: chapters/bottleneck
  - caption: In closing
    chapters:
      - file: chapters/conclusions
      - file: chapters/references
  - caption: Manual
    chapters:
      - file: docs/rerunning
      - file: docs/api
      - file: docs/methods
      - file: docs/performance
