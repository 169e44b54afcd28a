.PHONY: test-memory

test-memory: setup ## Run the memory tests at full size, on replicas with 2 GiB
	MEMORY_TESTS_AT_FULL_SIZE=1 $(BIN)/pytest --timeout=3600 tests/memory/test_under_a_cap.py
