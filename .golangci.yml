version: '2'

run:
  tests: true
  build-tags: [apps, slow]

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilnesserr
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    # Outside its own folder, a package imports only from lower layers. Tests are exempt.
    # Each rule refuses this whole module, and then allows the folder itself and the layers below it.
    depguard:
      rules:
        internal-base:
          files: ['${base-path}/internal/base/**', '!$test']
          list-mode: lax
          deny: &module
            - pkg: github.com/tabwire/tabwire
              desc: it is not in a lower layer (see CONTRIBUTING.md)
          allow:
            - github.com/tabwire/tabwire/internal/base
        protocol:
          files: ['${base-path}/protocol/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
        crypto:
          files: ['${base-path}/crypto/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
        identity:
          files: ['${base-path}/identity/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
        internal-client:
          files: ['${base-path}/internal/client/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
        bridge:
          files: ['${base-path}/bridge/*.go', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
        internal-site:
          files: ['${base-path}/internal/site/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/site
        internal-output:
          files: ['${base-path}/internal/output/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/output
        internal-demo:
          files: ['${base-path}/internal/demo/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/demo
        internal-tools:
          files: ['${base-path}/internal/tools/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/site
            - github.com/tabwire/tabwire/internal/output
            - github.com/tabwire/tabwire/internal/demo
            - github.com/tabwire/tabwire/internal/tools
        internal-mcp:
          files: ['${base-path}/internal/mcp/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/site
            - github.com/tabwire/tabwire/internal/output
            - github.com/tabwire/tabwire/internal/demo
            - github.com/tabwire/tabwire/internal/tools
            - github.com/tabwire/tabwire/internal/mcp
        internal-cli:
          files: ['${base-path}/internal/cli/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/site
            - github.com/tabwire/tabwire/internal/output
            - github.com/tabwire/tabwire/internal/demo
            - github.com/tabwire/tabwire/internal/tools
            - github.com/tabwire/tabwire/internal/cli
        bridge-mcptool:
          files: ['${base-path}/bridge/mcptool/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/site
            - github.com/tabwire/tabwire/internal/output
            - github.com/tabwire/tabwire/internal/demo
            - github.com/tabwire/tabwire/internal/tools
            - github.com/tabwire/tabwire/internal/mcp
            - github.com/tabwire/tabwire/internal/cli
        cmd-tabwire:
          files: ['${base-path}/cmd/tabwire/**', '!$test']
          list-mode: lax
          deny: *module
          allow:
            - github.com/tabwire/tabwire/internal/base
            - github.com/tabwire/tabwire/extension
            - github.com/tabwire/tabwire/protocol
            - github.com/tabwire/tabwire/crypto
            - github.com/tabwire/tabwire/identity
            - github.com/tabwire/tabwire/internal/client
            - github.com/tabwire/tabwire/bridge$
            - github.com/tabwire/tabwire/internal/site
            - github.com/tabwire/tabwire/internal/output
            - github.com/tabwire/tabwire/internal/demo
            - github.com/tabwire/tabwire/internal/tools
            - github.com/tabwire/tabwire/internal/mcp
            - github.com/tabwire/tabwire/internal/cli
    errcheck:
      exclude-functions:
        - (net/http.ResponseWriter).Write
        - (github.com/tabwire/tabwire/e2e/internal/rig.Result).WantError
        - (*github.com/coder/websocket.Conn).CloseNow
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: '*testing.T,testing.TB' }]
        - name: error-naming
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: var-naming
          arguments: [[], [], [{ skipPackageNameChecks: true }]]
  exclusions:
    presets:
      - std-error-handling
    paths:
      - node_modules
    rules:
      # Only what other modules can import must have a doc comment on every name.
      - path: ^(internal|e2e|protocol|crypto|identity)/
        linters: [revive]
        text: '^exported:'

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
