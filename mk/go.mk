# The Go client. Its own tests start their servers; those that need Python too are in tests/go/.

GO_CLIENT := clients/go
GO_TOOLS := .tools/go
GO_PLUGINS := $(GO_TOOLS)/protoc-gen-go $(GO_TOOLS)/protoc-gen-go-grpc
PROTOC_GEN_GO_GRPC := google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2

.PHONY: go stubs-go lint-go format-go test-go

# The one on PATH, or else one that is fetched.
GO := "$$(tests/obtain.sh go)"

go: $(INSTALLED) ## Find or fetch Go
	@tests/obtain.sh go >/dev/null

# Built from the version in go.mod, so that the stubs match the library that they run on.
$(GO_TOOLS)/protoc-gen-go: $(GO_CLIENT)/go.mod | go
	$(GO) -C $(GO_CLIENT) build -o $(CURDIR)/$@ google.golang.org/protobuf/cmd/protoc-gen-go
	@touch $@

$(GO_TOOLS)/protoc-gen-go-grpc: mk/go.mk | go
	GOBIN=$(CURDIR)/$(GO_TOOLS) $(GO) install $(PROTOC_GEN_GO_GRPC)
	@touch $@

stubs: stubs-go

stubs-go: $(INSTALLED) $(GO_PLUGINS)
	rm -rf $(GO_CLIENT)/goldsmithv1
	$(BIN)/buf generate --template $(GO_CLIENT)/buf.gen.yaml --output $(GO_CLIENT)

lint: lint-go

lint-go: $(INSTALLED) $(GO_PLUGINS) | go
	@rm -rf build/go-stubs
	@$(BIN)/buf generate --template $(GO_CLIENT)/buf.gen.yaml --output build/go-stubs
	@diff -rq build/go-stubs/goldsmithv1 $(GO_CLIENT)/goldsmithv1 \
		|| { echo 'The Go stubs are out of date: run `make stubs`.' >&2; exit 1; }
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l $(GO_CLIENT)) && test -z "$$unformatted" \
		|| { echo "Not as gofmt writes it: $$unformatted" >&2; exit 1; }
	$(GO) -C $(GO_CLIENT) vet ./... ./testdata/begin ./testdata/timed

format: format-go

format-go: go
	$(GO) -C $(GO_CLIENT) fmt ./...

test: test-go

test-python: go

# Go's test cache cannot see that the server has changed.
test-go: setup go ## Test the Go client against real servers; GO_TEST_ARGS narrows it
	$(GO) -C $(GO_CLIENT) test -count=1 $(GO_TEST_ARGS) ./...
