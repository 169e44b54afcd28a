.PHONY: browser lint-web format-web

AXE := .tools/axe/axe.js
DENO := DENO_DIR=.tools/deno DENO_NO_UPDATE_CHECK=1 DENO_TLS_CA_STORE=system,mozilla $(BIN)/deno

lint: lint-web
format: format-web
test-python: browser

lint-web: $(INSTALLED)
	$(DENO) fmt --quiet --check
	$(DENO) lint --quiet
	$(DENO) check --quiet service/goldsmith/web/static/*.js

format-web: $(INSTALLED)
	$(DENO) fmt --quiet

browser: $(AXE) ## Find or fetch the Chromium and the axe that the tests use
	@tests/obtain.sh chromium >/dev/null

$(AXE): mk/web.mk | $(INSTALLED)
	@mkdir -p $(@D)
	$(DENO) eval --quiet 'import axe from "npm:axe-core@4.14.1"; console.log(axe.source)' >$@
