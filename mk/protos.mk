.PHONY: stubs stubs-python lint-protos

stubs: stubs-python ## Regenerate the clients' stubs from protos/

stubs-python: $(INSTALLED)
	$(BIN)/python protos/generate_python.py

lint: lint-protos

lint-protos: $(INSTALLED)
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	$(BIN)/python protos/generate_python.py --check
