EXAMPLES := build/examples
LINT_VERSION := v2.15.0
LINT := build/tools/$(LINT_VERSION)/golangci-lint
FYNE_VERSION := v1.7.4
FYNE := build/tools/fyne-$(FYNE_VERSION)/fyne
PLATFORMS := linux/amd64 linux/arm64 windows/amd64 darwin/amd64 darwin/arm64

.PHONY: run build test race fuzz monkey test-slurm lint screenshots bench bench-solver bench-network bench-asd bench-router bench-window bench-forwarding bench-limits coverage pgo
.PHONY: package package-windows test-package test-platforms

# Open the M/M/1 example, or run it in the terminal where there is no display.
run: build
	@./sojourn examples mm1 $(EXAMPLES) || [ -f $(EXAMPLES)/mm1.poosl ] # an edited copy is kept, and used
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then \
		./sojourn $(EXAMPLES)/mm1.poosl; \
	else \
		echo "There is no display, so the example runs in the terminal."; \
		./sojourn run $(EXAMPLES)/mm1.poosl; \
	fi

build:
	@.ci/packages build
	@[ -f sojourn ] || echo "The first build compiles the window's C libraries, which takes a few minutes."
	go build -o sojourn .

# The tests leave default.pgo out, or the window's C libraries would be compiled twice.
test:
	@.ci/packages build test
	GOFLAGS="$$(go env GOFLAGS) -pgo=off" go test ./...

# The tests under the race detector. As one of GOFLAGS it also reaches the real window, which a test builds.
race:
	@.ci/packages build test
	GOFLAGS="$$(go env GOFLAGS) -pgo=off -race" go test -timeout 60m ./...

# Feed made-up files to the readers, the engine and the solvers: each target by seeds, and then steered by coverage.
# The first leaves the smallest file for each kind of fault in build/fuzz, and the second leaves its own in testdata/fuzz.
# Go shrinks each input that adds coverage, and would spend nearly all the time on that unless it is held to a few tries.
FUZZTIME ?= 30s
FUZZTEST := CGO_ENABLED=0 go test -pgo=off -timeout 0
fuzz:
	@mkdir -p build/fuzz
	$(FUZZTEST) -v -run TestTargets ./engine/internal/fuzz -survey $(FUZZTIME) -survey.seed $(SEED) -survey.keep "$(CURDIR)/build/fuzz"
	@set -e; for package in ./engine/internal/fuzz ./engine/internal/check ./editor/document; do \
		for target in $$($(FUZZTEST) -list '^Fuzz' $$package | grep '^Fuzz'); do \
			echo "$$target"; $(FUZZTEST) -run NONE -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x $$package; \
		done; \
	done

# Let a random clicker use the window. A failure prints its actions, and how to repeat them.
SEED ?= 1
ACTIONS ?= 5000
monkey:
	CGO_ENABLED=0 go test -pgo=off -count 1 -timeout 0 -v -run Monkey ./app/desktop -monkey.seed $(SEED) -monkey.actions $(ACTIONS)

# Sweep on a real Slurm of one node, which the test starts on loopback and stops again.
test-slurm:
	@[ "$$(uname)" = Linux ] || { echo "Slurm runs only on Linux."; exit 1; }
	@.ci/packages slurm
	CGO_ENABLED=0 go test -pgo=off -tags slurm -count 1 -run RealSlurm ./app/cli

lint: $(LINT)
	@.ci/packages build
	go vet -tags slurm,platforms ./...
	$(LINT) run

# Check the program's types for Windows and macOS, without compiling for them.
test-platforms:
	CGO_ENABLED=0 go test -pgo=off -count 1 platforms_test.go

# Build the Linux desktop package and the command lines into build/dist. PLATFORMS=linux/amd64 is quicker.
package: $(FYNE)
	@.ci/packages build package
	@echo "The first build for each platform takes a few minutes."
	.ci/package-build desktop $(FYNE)
	.ci/package-build cli $(PLATFORMS)

# Cross-build the Windows window program into build/dist.
package-windows:
	@.ci/packages package package-windows
	@echo "The first build compiles the window's C libraries for Windows, which takes several minutes."
	.ci/package-build windows

# Unpack, install and use the packages away from the checkout.
test-package: package
	@.ci/packages test test-package
	.ci/package-test

# Retake the pictures in docs/images from the real window. SCENES="tutorial router" takes only those.
screenshots: build
	@.ci/packages test screenshots
	.ci/screenshots $(SCENES)

# Measure the engine against SystemC, and the other figures of docs/performance.md. BENCH="-only peer" is quicker.
bench: build/peer
	CGO_ENABLED=0 go build -o build/sojourn-cli .
	go run ./engine/internal/bench $(BENCH) build/sojourn-cli build/peer

# Measure the solver against SciPy at 50,000 and 500,000 states. BENCH="-rounds 1 -tandem 223" is quicker.
bench-solver:
	@.ci/packages bench-solver
	CGO_ENABLED=0 go build -o build/sojourn-cli .
	go run ./engine/internal/bench -rounds 3 -tandem 223,707 $(BENCH) build/sojourn-cli /usr/bin/python3

# Measure queueing networks against Octave's queueing package. BENCH="-rounds 1" is quicker.
bench-network:
	@.ci/packages bench-network
	CGO_ENABLED=0 go build -o build/sojourn-cli .
	go run ./engine/internal/bench -rounds 3 -networks closed,local,scattered $(BENCH) build/sojourn-cli octave-cli

# Measure the propagation of ASD architectures at 100 and 1,000 blocks. BENCH="-rounds 1" is quicker.
bench-asd:
	go run ./engine/internal/bench -rounds 3 -only propagation $(BENCH)

# Run the router example with over a million activities, in under 2 GB. BENCH="-router 800x800" is quicker.
bench-router:
	CGO_ENABLED=0 go build -o build/sojourn-cli .
	go run ./engine/internal/bench -router 1000x1000 $(BENCH) build/sojourn-cli

# Measure a run in the window against the command line, and the frames of a large model against a small one.
# WINDOW=Frames or WINDOW=Run measures only that.
bench-window:
	@.ci/packages build test bench-window
	go test -run NONE -bench 'Window$(WINDOW)' -benchtime 1x -timeout 30m .

# Measure the errors of propagation and forwarding on random ASD architectures, for docs/asd.md.
bench-forwarding:
	CGO_ENABLED=0 go test -pgo=off -count 1 -v -run ForwardingExperiment ./engine/asd -forward.trees 48 -forward.seed 1001

# Check that the limits of docs/limits.md refuse quickly under a cap of 4 GB, and that costs grow in proportion below them.
# BENCH="-only brackets" is quicker.
bench-limits: build
	@.ci/packages bench-limits
	CGO_ENABLED=0 go run ./app/internal/limits $(BENCH) ./sojourn

# Measure how often the intervals hold the true value, and renew docs/accuracy.md. COVERAGE=-draw only redraws.
coverage:
	CGO_ENABLED=0 go run ./app/internal/accuracy $(COVERAGE)

build/peer: engine/internal/bench/models/peer_systemc.cpp
	@.ci/packages bench
	@mkdir -p build
	$(CXX) -O2 -std=c++17 $< -lsystemc -o $@

# Renew the profile that guides the compiler, after a change to the engine's hot path.
pgo:
	@mkdir -p build
	go test -trimpath -run NONE -bench 'Models|Examples' -benchtime 2x -o build/engine.test -cpuprofile "$(CURDIR)/default.pgo" ./engine

$(LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# The packager needs a later Fyne than the program does, so it stays out of go.mod.
$(FYNE):
	GOBIN="$(CURDIR)/$(@D)" go install fyne.io/tools/cmd/fyne@$(FYNE_VERSION)
