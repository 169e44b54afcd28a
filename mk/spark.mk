.PHONY: java

test-python: java

java: ## Find or fetch the Java that the tests run Spark on
	@tests/obtain.sh java >/dev/null
