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
          files:
            - "**/internal/{access,audit,auth,blob,bus,config,core,durable,files,httpx,limit,mail,mds,redis,seal,store,textfile,wire}/**"
            - "!$test"
          deny:
            - pkg: github.com/fidovault/fidovault/internal/feature
              desc: features import the base, never the reverse
            - pkg: github.com/fidovault/fidovault/internal/server
              desc: the base knows nothing of the wiring
            - pkg: github.com/fidovault/fidovault/internal/cli
              desc: the base knows nothing of the wiring
        features:
          files:
            - "**/internal/feature/**"
            - "!$test"
          deny:
            - pkg: github.com/fidovault/fidovault/internal/server
              desc: the wiring mounts features, never the reverse
            - pkg: github.com/fidovault/fidovault/internal/cli
              desc: the wiring mounts features, never the reverse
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
