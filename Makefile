GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := .tools/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
NODE_MODULES := node_modules/.package-lock.json
NODE_BIN := node_modules/.bin
# Bitwarden's SDK needs a newer Node.js than the other tests. Both are installed apart, and are never on PATH.
SDK := .tools/sdk
SDK_MODULES := $(SDK)/node_modules/.package-lock.json
PLAYWRIGHT_WITH_SDK := $(SDK)/node_modules/.bin/node node_modules/@playwright/test/cli.js test

# Named one by one, because ./... would also take in any Go files under node_modules.
GO_DIRS := $(wildcard assetlinks cmd configs internal nginx pkg sql test web)
GO_PACKAGES := $(GO_DIRS:%=./%/...)

# The Dockerfile's flags, so that lint, tests and the image's stand-in compile each library only once.
export CGO_ENABLED ?= 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath -tags=nomsgpack

# Further arguments for `go test` or Playwright: make test-go ARGS='-run Sync'
ARGS :=

RUN_STAGES := MAKE='$(MAKE)' scripts/run-stages
GO_TEST := go run ./test/report go-test
GO_TEST_FLAGS := -count=1 -vet=off -timeout=30m
NODE_TEST := node --test --test-reporter=spec --test-reporter-destination=stdout \
	--test-reporter=./test/support/skip-reporter.js --test-reporter-destination=stdout
NODE_UNIT_TESTS = $(sort $(shell find test -name '*.test.js' -not -path 'test/deploy/*'))
COMPOSE_TEST := test/deploy/compose.test.js
NGINX_TESTS = $(filter-out $(COMPOSE_TEST),$(sort $(shell find test/deploy -name '*.test.js')))

# Runs a command beside a throwaway PostgreSQL and Redis, and puts every test server on that PostgreSQL.
ON_POSTGRES := FIDOVAULT_TEST_QUICK= scripts/with-redis scripts/with-postgres --for-servers

RACE_PACKAGES := ./internal/base/... ./internal/feature/... ./internal/server/... ./test/api
# These only compute, in memory of their own, and the race detector would make them many times slower.
RACE_EXEMPT := modernc.org/sqlite/lib modernc.org/libc/... modernc.org/memory \
	crypto/internal/fips140/... golang.org/x/crypto/argon2
RACE_FLAGS := -race $(RACE_EXEMPT:%='-gcflags=%=-race=false -d=checkptr=0')

.DEFAULT_GOAL := help
.PHONY: help build test test-full lint format test-go test-go-full test-race test-web test-e2e test-nginx test-compose
.PHONY: test-sdk test-newest-clients dist bench fuzz go-modules node-modules sdk-modules browser

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  make %-19s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build ./fidovault
	CGO_ENABLED=0 go build -trimpath -o fidovault ./cmd/fidovault

test: ## Install what is missing, then run lint, types, unit tests and the main job
	@$(RUN_STAGES) install lint go web main-job

test-full: ## Install what is missing, then run all the tests that `make test` leaves out
	@$(RUN_STAGES) install-full go-full race browser sdk nginx compose

lint: $(GOLANGCI_LINT) $(NODE_MODULES) ## Check formatting, lint rules and types
	@$(MAKE) --no-print-directory stage-lint

format: $(GOLANGCI_LINT) $(NODE_MODULES) ## Format all code
	$(GOLANGCI_LINT) fmt $(GO_DIRS)
	$(NODE_BIN)/biome check --write

test-go: ## Run the Go tests that need only Go, on SQLite
	@$(RUN_STAGES) go

test-go-full: ## Run every Go test, with a throwaway PostgreSQL and Redis
	@$(RUN_STAGES) go-full

test-race: ## Run the base, server and API tests under the race detector
	@$(RUN_STAGES) race

test-web: ## Run the web vault's unit tests
	@$(RUN_STAGES) web

test-e2e: $(NODE_MODULES) ## Drive an installed binary with Chromium and the official CLI
	@$(RUN_STAGES) e2e

test-sdk: $(NODE_MODULES) $(SDK_MODULES) ## Drive an installed binary with Bitwarden's SDK
	@$(RUN_STAGES) sdk

test-newest-clients: $(NODE_MODULES) $(SDK_MODULES) ## Run the CLI and SDK tests with the newest releases on npm
	@$(RUN_STAGES) install-newest newest-clients

test-nginx: $(NODE_MODULES) ## Test split services behind real nginx, and certificates against Pebble
	@$(RUN_STAGES) nginx

test-compose: $(NODE_MODULES) ## Test the Dockerfile and compose files on a throwaway engine, or with ENGINE=own on yours
	@$(RUN_STAGES) compose

dist: ## Build the release archives into dist/
	scripts/dist

bench: ## Run the benchmarks
	go test -run '^$$' -bench . ./test/... $(ARGS)

fuzz: ## Fuzz each parser for 5 seconds, or as ARGS says: ARGS='1m Item'
	scripts/fuzz $(ARGS)

# The stages, which scripts/run-stages calls.

# The downloads run while the linter compiles.
stage-install:
	@$(MAKE) --no-print-directory -j3 $(GOLANGCI_LINT) go-modules browser

stage-install-full:
	@scripts/require node chromium postgres redis nginx pebble apksigner gcc
	@$(MAKE) --no-print-directory -j3 go-modules browser sdk-modules

stage-install-newest:
	@scripts/install-newest-clients .tools/newest

stage-lint:
	GOGC=300 $(GOLANGCI_LINT) run $(GO_PACKAGES)
	$(NODE_BIN)/biome ci --error-on-warnings
	$(NODE_BIN)/tsc

# test/api comes first because it takes longest.
stage-go:
	@packages=$$(go list -e ./test/api $(GO_PACKAGES) | grep -v '/test/faults$$') && \
		FIDOVAULT_TEST_QUICK=1 $(GO_TEST) $(GO_TEST_FLAGS) $$packages $(ARGS)

# This stage selects nothing away, and -all checks that against the source. So no Go test can be left out of CI.
stage-go-full:
	@scripts/require postgres redis apksigner
	@FIDOVAULT_TEST_SLOW=1 $(ON_POSTGRES) \
		$(GO_TEST) $(if $(ARGS),,-all) $(GO_TEST_FLAGS) ./test/api ./test/faults $(GO_PACKAGES) $(ARGS)

# The access matrix and the intruder tests send one request at a time, and are the slowest tests.
stage-race:
	@scripts/require postgres redis gcc
	@CGO_ENABLED=1 $(ON_POSTGRES) \
		$(GO_TEST) $(GO_TEST_FLAGS) $(RACE_FLAGS) -skip '^Test(AccessMatrix|IntruderMatrix|IntruderSequences)$$' $(RACE_PACKAGES) $(ARGS)

stage-web:
	@scripts/require node ssh
	@$(NODE_TEST) $(NODE_UNIT_TESTS)

stage-main-job: PROJECT := --project=main-job
stage-browser: PROJECT := --project=rest
stage-main-job stage-browser stage-e2e:
	@scripts/require chromium
	$(NODE_BIN)/playwright test $(PROJECT) $(ARGS)

stage-sdk:
	@scripts/require chromium
	FIDOVAULT_TEST_SDK_DIR=$(SDK) $(PLAYWRIGHT_WITH_SDK) --project=sdk $(ARGS)

stage-newest-clients:
	@scripts/require chromium
	FIDOVAULT_TEST_SDK_DIR=.tools/newest FIDOVAULT_TEST_CLI_DIR=.tools/newest \
		$(PLAYWRIGHT_WITH_SDK) $(or $(ARGS),'(\bcli-[a-z-]+|-cli|\bsdk)\.spec\.js$$')

stage-nginx:
	@scripts/require chromium postgres redis nginx pebble
	@scripts/with-postgres scripts/with-redis $(NODE_TEST) $(NGINX_TESTS)

stage-compose:
	@scripts/require chromium
	@$(if $(filter own,$(ENGINE)),$(NODE_TEST) $(COMPOSE_TEST),scripts/test-compose)

# What the stages need.

# Prints a command's output only if it fails, so that a password prompt of sudo stays visible.
quietly = output=$$($(1) 2>&1) || { echo "$$output" >&2; exit 1; }

go-modules:
	@$(call quietly,go mod download)

browser:
	@scripts/require node chromium ssh
	@$(MAKE) --no-print-directory --silent node-modules

node-modules: $(NODE_MODULES)

sdk-modules: $(SDK_MODULES)
	@:

# Debug information is left out to save time, except in the standard library, which the tests then reuse.
$(GOLANGCI_LINT):
	@echo 'Building golangci-lint $(GOLANGCI_LINT_VERSION), which takes a few minutes.'
	@$(call quietly,GOGC=400 GOBIN='$(CURDIR)/$(@D)' go install -ldflags=-w -gcflags=all=-dwarf=false -gcflags=std= \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION))

$(NODE_MODULES): package.json package-lock.json
	@scripts/require node
	npm ci

$(SDK_MODULES): test/sdk/package.json test/sdk/package-lock.json
	@scripts/require node
	@mkdir -p $(SDK) && cp $^ .npmrc $(SDK)
	@$(call quietly,cd $(SDK) && npm ci)
