.PHONY: test-install

SHIPPED := $(shell find service clients/python native -type f \
	! -path '*/__pycache__/*' ! -name '*.so')

test: test-install

test-install: build/install-checked ## Check that a wheel, an sdist and a git URL each install

build/install-checked: $(INSTALLED) $(SHIPPED) tests/check_install.sh tests/review_when_installed.py
	tests/check_install.sh
	@mkdir -p $(@D) && touch $@
