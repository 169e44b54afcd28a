RELEASED_API := protos/released.binpb

.PHONY: stubs stubs-python lint-protos lint-breaking release-api grpcurl

stubs: stubs-python ## Regenerate the clients' stubs from protos/

stubs-python: $(INSTALLED)
	$(BIN)/python protos/generate_python.py

lint: lint-protos lint-breaking

lint-protos: $(INSTALLED)
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	$(BIN)/python protos/generate_python.py --check

lint-breaking: $(INSTALLED)
	$(BIN)/buf breaking --against $(RELEASED_API)

# The check comes first, so that renewing the image cannot hide a break.
release-api: lint-breaking ## Record additions to protos/ as released, never to be broken
	$(BIN)/buf build --exclude-source-info --output $(RELEASED_API)

test-python: grpcurl

grpcurl: ## Find or fetch the grpcurl that the tests run
	@tests/obtain_grpcurl.sh >/dev/null
