SHELL := bash
IN_ENV := . scripts/env.sh && export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST &&

.PHONY: build test lint clean

build:
	@scripts/setup.sh

lint: build
	$(IN_ENV) ruff check . && ruff format --check . && mypy

test: lint
	$(IN_ENV) pytest

clean:
	rm -rf build .venv .cache
