SHELL := bash
IN_ENV := . scripts/env.sh && export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST &&

.PHONY: build demo test lint clean

build:
	@scripts/setup.sh

demo: build
	@$(IN_ENV) recording=$$(python scripts/fetch_demo_recording.py) && python -m gait_phase_bringup.demo "$$recording"

lint: build
	$(IN_ENV) ruff check . && ruff format --check . && mypy

test: lint
	$(IN_ENV) pytest

clean:
	rm -rf build .venv .cache
