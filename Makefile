export CGO_ENABLED ?= 0

MODULES := $(dir $(shell find . -name go.mod -not -path './tools/*'))

# The slowest packages start first, so that the others fill the cores beside them.
PACKAGES = ./web ./solver ./browsertest ./internal/store ./...
# Many tests mostly wait, so more packages run at once than there are cores. Their heaps are small, and collecting
# them less often saves time.
GO_TEST = GOGC=400 go test -p $(shell echo $$(($$(getconf _NPROCESSORS_ONLN) + 2)))

# $(call packages,GREP ARGUMENTS) lists the folders of the Go files that match.
packages = $(sort $(dir $(shell grep -rlE $(1) .)))
# The packages whose own code starts a goroutine.
CONCURRENT = $(call packages,'^\s*go \w|\.Go\b' --include='*.go' --exclude='*_test.go')
# The packages with tests that compare one thread with several. These cover the users of the solver's worker pool.
THREADED = $(call packages,'^func Test\w*Threads' --include='*_test.go')
# The packages with assembly, which the tag purego replaces by plain Go.
KERNELS = $(call packages,'^TEXT ' --include='*.s')

.PHONY: axe bench build format generate lint purego race run screenshot sweep test test-long tidy

build: ## Build ./barycenter.
	go build -o barycenter .

run: build ## Serve on http://127.0.0.1:8080, or as ARGS says.
	./barycenter serve $(ARGS)

test: ## Run the tests, the long ones in part. A test that lacks PostgreSQL or a browser is skipped.
	$(GO_TEST) -short $(PACKAGES)
	@go test -short ./browsertest -v -run TestBrowserIsInstalled | grep "browser tests" || true

test-long: ## Run every test in full. PACKAGES may name some packages.
	$(GO_TEST) -timeout 1h $(PACKAGES)

race: ## Run the concurrent code's tests under the race detector. It needs a C compiler.
	CGO_ENABLED=1 $(GO_TEST) -race -short $(CONCURRENT)
	CGO_ENABLED=1 $(GO_TEST) -race -short -run Threads $(THREADED)

purego: ## Test the plain Go kernels, by themselves and on every route through the solver.
	go test -tags purego -short $(KERNELS)
	go test -tags purego -short -run 'Threads|BoundsEnclose' ./solver

lint: bin/golangci-lint ## Run go vet and golangci-lint on every module.
	for module in $(MODULES); do (cd $$module && go vet ./... && $(CURDIR)/bin/golangci-lint run ./...) || exit; done

format: bin/golangci-lint ## Format the Go code of every module.
	for module in $(MODULES); do (cd $$module && $(CURDIR)/bin/golangci-lint fmt ./...) || exit; done

tidy: ## Fail if go mod tidy would change a module.
	for module in $(MODULES) tools; do go -C $$module mod tidy -diff || exit; done

generate: ## Rewrite the generated code.
	go tool templ generate
	go generate ./...

screenshot: ## Redraw the pictures of the README and of the guide. It needs Chromium.
	CI=true go test ./browsertest -count=1 -run TestEllipsesDemo -screenshot $(CURDIR)/docs/screenshot.png
	CI=true go test ./browsertest -count=1 -run TestGuide -guide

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
