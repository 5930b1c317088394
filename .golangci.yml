version: "2"

run:
  tests: true
  build-tags: [slurm, platforms]

linters:
  default: standard
  enable:
    - errorlint
    - misspell # no locale is set, so British spelling passes
    - revive
    - unconvert
  settings:
    misspell:
      ignore-rules: [systemc]
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
