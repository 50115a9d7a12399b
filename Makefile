export CGO_ENABLED ?= 0

MODULES := $(dir $(shell find . -name go.mod -not -path './tools/*'))

.PHONY: axe bench sweep build run test race lint generate screenshot

build: ## Build ./barycenter.
	go build -o barycenter .

run: build ## Serve on http://127.0.0.1:8080, or as ARGS says.
	./barycenter serve $(ARGS)

test: ## Run every test. Those that need PostgreSQL or a browser say so if they are skipped.
	go test ./...
	@go test ./browsertest -v -run TestBrowserIsInstalled | grep "browser tests" || true

race: ## Run the tests under the race detector, but for the browser's and the longest. It needs a C compiler.
	CGO_ENABLED=1 go test -race -short -timeout 40m $(filter-out %/browsertest,$(shell go list ./...))

lint: bin/golangci-lint ## Run go vet and golangci-lint on every module.
	for module in $(MODULES); do (cd $$module && go vet ./... && $(CURDIR)/bin/golangci-lint run ./...) || exit; done

generate: ## Rewrite the generated code.
	go tool templ generate
	go generate ./...

screenshot: ## Redraw the README's picture from the ellipses demo. It needs Chromium.
	CI=true go test ./browsertest -count=1 -run TestEllipsesDemo -screenshot $(CURDIR)/docs/screenshot.png

axe: ## Check the pages' accessibility with axe-core. It needs Chromium and npm.
	npm install --silent --no-save --prefix bin axe-core@4.14.1
	CI=true AXE=$(CURDIR)/bin/node_modules/axe-core/axe.min.js go test ./browsertest -count=1 -run TestPagesPassAxe

bin/golangci-lint: tools/go.mod tools/go.sum
	go -C tools build -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

PYTHON ?= /usr/bin/python3
bench: build ## Time us beside HiGHS and POT, on the folder DATA or on the demos' data. See docs/performance.md.
	$(PYTHON) -B bench/run.py ./barycenter $(if $(DATA),--data '$(DATA)') $(ARGS)

sweep: build ## Hunt for inputs on which auto does badly. See docs/performance.md.
	OPENBLAS_NUM_THREADS=1 $(PYTHON) -B bench/sweep.py ./barycenter $(ARGS)
