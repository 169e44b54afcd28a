.PHONY: deploy-tools test-deploy test-image

test-python: deploy-tools

deploy-tools: ## Find or fetch HAProxy, Compose and kustomize
	@for program in haproxy docker-compose kustomize; do \
		tests/obtain.sh $$program >/dev/null || exit; done

test-deploy: setup redis go deploy-tools ## Validate deploy/, and review through its HAProxy
	$(BIN)/pytest tests/deploy $(PYTEST_ARGS)

# Not part of `make test`: it needs root on Linux, and takes minutes.
test-image: setup .tools/debian.tar ## Build the image with buildah, and review against it
	$(BIN)/pytest tests/deploy/check_image.py --timeout=1800 $(PYTEST_ARGS)

.tools/debian.tar:
	@test "$$(id -u)" = 0 && command -v debootstrap >/dev/null && command -v buildah >/dev/null \
		|| { echo "This needs root, and Debian's packages debootstrap and buildah." >&2; exit 1; }
	@mkdir -p $(@D)
	root="$$(mktemp -d)" && trap 'rm -rf --one-file-system "$$root"' EXIT && chmod 755 "$$root" \
		&& debootstrap --variant=minbase bookworm "$$root" $(DEBIAN_MIRROR) \
		&& tar --create --file $@ --directory "$$root" --exclude='./dev/*' --exclude='*.deb' .
