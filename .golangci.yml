version: "2"

linters:
  default: none
  enable:
    - asasalint
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - gosec
    - govet
    - ineffassign
    - lll
    - makezero
    - misspell
    - nilerr
    - nilnesserr
    - noctx
    - nolintlint
    - nosprintfhostport
    - reassign
    - revive
    - rowserrcheck
    - sqlclosecheck
    - staticcheck
    - unconvert
    - unparam
    - unused
    - usestdlibvars
    - wastedassign

  settings:
    depguard:
      rules:
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          allow: [github.com/fidovault/fidovault/internal/base]
          deny: &layers-above
            - pkg: github.com/fidovault/fidovault/internal
              desc: a layer imports only itself and those below it (cli, server, ops, feature, base)
        feature:
          files: ["**/internal/feature/**", "!$test"]
          list-mode: lax
          allow: [github.com/fidovault/fidovault/internal/base, github.com/fidovault/fidovault/internal/feature]
          deny: *layers-above
        ops:
          files: ["**/internal/ops/**", "!$test"]
          list-mode: lax
          allow: [github.com/fidovault/fidovault/internal/base, github.com/fidovault/fidovault/internal/feature, github.com/fidovault/fidovault/internal/ops]
          deny: *layers-above
        public:
          files:
            - "${config-path}/pkg/**"
            - "${config-path}/assetlinks/**"
            - "!$test"
          deny:
            - pkg: github.com/fidovault/fidovault/internal
              desc: other programs import these packages, so they must not pull in the server
    errcheck:
      check-type-assertions: true
    # Aim at 120 columns. The rest is room for a line that reads better whole.
    lll:
      line-length: 130
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true

  exclusions:
    warn-unused: false
    presets:
      - std-error-handling
    paths:
      - node_modules
    rules:
      # Tests hold made-up passwords, use seeded randomness and read their own files.
      - path: _test\.go
        linters: [gosec]
      # A failed type assertion fails the test, which is what it should do.
      - path: _test\.go
        linters: [errcheck]
        text: Error return value is not checked

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
