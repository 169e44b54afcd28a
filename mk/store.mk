.PHONY: redis

test-python: redis

redis: ## Find or fetch the redis-server that the tests start
	@tests/obtain.sh redis-server >/dev/null
