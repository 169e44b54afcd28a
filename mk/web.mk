.PHONY: browser lint-web format-web

DENO := DENO_DIR=.tools/deno DENO_NO_UPDATE_CHECK=1 $(BIN)/deno

lint: lint-web
format: format-web

lint-web: $(INSTALLED)
	$(DENO) fmt --quiet --check
	$(DENO) lint --quiet
	$(DENO) check --quiet service/goldsmith/web/static/*.js

format-web: $(INSTALLED)
	$(DENO) fmt --quiet

