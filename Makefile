GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := .tools/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
NODE_MODULES := node_modules/.package-lock.json
NODE_BIN := node_modules/.bin
DEPLOY_TEST := node --test --test-reporter=spec

# Named one by one, because ./... would also take in any Go files under node_modules.
GO_DIRS := $(wildcard assetlinks cmd configs internal nginx pkg sql test web)
GO_PACKAGES := $(GO_DIRS:%=./%/...)

# The Dockerfile's flags, so that lint, tests and the image's stand-in compile each library only once.
export CGO_ENABLED ?= 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath -tags=nomsgpack

# Further arguments for `go test` or Playwright: make test-go ARGS='-run Sync'
ARGS :=

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help build test lint format test-go test-web test-e2e test-nginx test-compose bench fuzz dist system-packages

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build ./fidovault
	CGO_ENABLED=0 go build -trimpath -o fidovault ./cmd/fidovault

test: system-packages lint test-go test-web test-nginx test-e2e ## Install what is missing, then run lint, types and every test
	scripts/test-compose --if-possible

lint: $(GOLANGCI_LINT) $(NODE_MODULES) ## Check formatting, lint rules and types
	GOGC=300 $(GOLANGCI_LINT) run $(GO_PACKAGES)
	$(NODE_BIN)/biome ci --error-on-warnings
	$(NODE_BIN)/tsc

format: $(GOLANGCI_LINT) $(NODE_MODULES) ## Format all code
	$(GOLANGCI_LINT) fmt $(GO_DIRS)
	$(NODE_BIN)/biome check --write

test-go: ## Run the Go tests, on SQLite and a throwaway PostgreSQL and Redis
	@scripts/require postgres redis apksigner
	scripts/with-postgres scripts/with-redis go test -vet=off $(GO_PACKAGES) $(ARGS)

test-web: ## Run the web vault's unit tests
	@scripts/require node
	node --test test/web/*.test.js

test-e2e: $(NODE_MODULES) ## Drive an installed binary with Chromium and the official CLI
	@scripts/require chromium
	$(NODE_BIN)/playwright test $(ARGS)

test-nginx: $(NODE_MODULES) ## Test split services behind real nginx, and certificates against Pebble
	@scripts/require chromium postgres redis nginx pebble
	scripts/with-postgres scripts/with-redis $(DEPLOY_TEST) test/deploy/nginx.test.js test/deploy/acme.test.js

test-compose: $(NODE_MODULES) ## Test the Dockerfile and compose files on a throwaway engine, or with ENGINE=own on yours
	@scripts/require chromium
	$(if $(filter own,$(ENGINE)),$(DEPLOY_TEST) test/deploy/compose.test.js,scripts/test-compose)

dist: ## Build the release archives into dist/
	scripts/dist

bench: ## Run the benchmarks
	go test -run '^$$' -bench . ./test/... $(ARGS)

fuzz: ## Fuzz each parser for 5 seconds, or as ARGS says: ARGS='1m Item'
	scripts/fuzz $(ARGS)

system-packages:
	@scripts/require go node chromium postgres redis nginx pebble apksigner

$(GOLANGCI_LINT):
	GOGC=400 GOBIN='$(CURDIR)/$(@D)' go install -ldflags=-w -gcflags=all=-dwarf=false github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(NODE_MODULES): package.json package-lock.json
	@scripts/require node
	npm ci
