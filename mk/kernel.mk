# The kernel under the sanitizers. These need only the C compiler and a linker with --wrap.
# For a longer run: make test-kernel KERNEL_SEED=1000 FUZZ_ROUNDS=20000

KERNEL_SEED ?= 1
REVIEW_ROUNDS ?= 78
FUZZ_ROUNDS ?= 400
ALLOCATION_ROUNDS ?= 6
ENGINE_ROUNDS ?= 60
GOLDEN_ROUNDS ?= 40
THREAD_ROUNDS ?= 6

KERNEL_TESTS := $(addprefix test-kernel-,reviews fuzz engine golden allocations threads)
.PHONY: test-kernel $(KERNEL_TESTS)

SANITIZED_SOURCES := $(filter-out native/tests/test_%,$(filter %.c,$(C_FILES)))
SANITIZED_HEADERS := $(shell find native -name '*.h' -o -name '*.inc')
SANITIZED_FLAGS := -std=c11 -Og -g1 -pthread -ffp-contract=off -Inative
SANITIZE_address := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZE_thread := -fsanitize=thread
WRAPPED := $(foreach name,malloc calloc realloc posix_memalign free pthread_create,-Wl,--wrap=$(name))

define sanitized_build
build/$(1)/%.o: native/%.c $$(SANITIZED_HEADERS) mk/kernel.mk
	@mkdir -p $$(@D)
	@$$(CC) $$(SANITIZED_FLAGS) $$(SANITIZE_$(1)) -c $$< -o $$@

$(2:%=build/$(1)/test_%): build/$(1)/%: build/$(1)/tests/%.o \
		$$(SANITIZED_SOURCES:native/%.c=build/$(1)/%.o)
	@$$(CC) -pthread $$(SANITIZE_$(1)) $$(WRAPPED) $$^ -lm -o $$@
endef
$(eval $(call sanitized_build,address,reviews fuzz engine golden allocations))
$(eval $(call sanitized_build,thread,threads engine golden))

# Older sanitizers cannot start where addresses are widely randomized, so that is turned off where
# it may be. The tests count leaks themselves.
SANITIZED_RUN = ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
	TSAN_OPTIONS=halt_on_error=1 $(shell setarch -R true 2>/dev/null && echo setarch -R)

test: test-kernel

test-kernel: ## Review, fuzz and starve the kernel under the sanitizers
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j2) $(KERNEL_TESTS)

test-kernel-reviews: build/address/test_reviews
	@$(SANITIZED_RUN) $< $(KERNEL_SEED) $(REVIEW_ROUNDS)

test-kernel-fuzz: build/address/test_fuzz
	@$(SANITIZED_RUN) $< $(KERNEL_SEED) $(FUZZ_ROUNDS)

test-kernel-engine: build/address/test_engine build/thread/test_engine
	@$(SANITIZED_RUN) $< $(KERNEL_SEED) $(ENGINE_ROUNDS)
	@$(SANITIZED_RUN) build/thread/test_engine $(KERNEL_SEED) $(THREAD_ROUNDS)

test-kernel-golden: build/address/test_golden build/thread/test_golden
	@$(SANITIZED_RUN) $< $(KERNEL_SEED) $(GOLDEN_ROUNDS)
	@$(SANITIZED_RUN) build/thread/test_golden 1 1

test-kernel-allocations: build/address/test_allocations
	@$(SANITIZED_RUN) $< $(KERNEL_SEED) $(ALLOCATION_ROUNDS)

test-kernel-threads: build/thread/test_threads
	@$(SANITIZED_RUN) $< $(KERNEL_SEED) $(THREAD_ROUNDS)
