EXAMPLES := build/examples
LINT_VERSION := v2.15.0
LINT := build/tools/$(LINT_VERSION)/golangci-lint

.PHONY: run build test lint screenshots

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

test:
	@.ci/packages build test
	go test ./...

lint: $(LINT)
	@.ci/packages build
	go vet ./...
	$(LINT) run

# Retake the pictures in docs/images from the real window.
screenshots: build
	@.ci/packages test screenshots
	.ci/screenshots

$(LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
