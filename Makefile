SHELL := bash
IN_ENV := . scripts/env.sh && export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST &&

# Choose some with, for example, `make bench BENCH="shoe gait"`.
BENCH :=

.PHONY: build demo lint test test-peers check-install bench soak firmware-bench docs clean

build:
	@scripts/setup.sh

demo: build
	@$(IN_ENV) recording=$$(python scripts/fetch_demo_recording.py) && python -m gait_phase_bringup.demo "$$recording"

lint: build
	$(IN_ENV) ruff check . && ruff format --check . && mypy

test: lint
	$(IN_ENV) scripts/run_tests.sh

test-peers:
	exo_controller_bridge/test_peers.sh

check-install: build
	scripts/check_install.sh

bench: build
	@$(IN_ENV) python -m bench $(BENCH)

soak: BENCH := soak
firmware-bench: BENCH := firmware
soak firmware-bench: bench

docs: build
	$(IN_ENV) python scripts/write_reference.py >build/reference.md && mv build/reference.md docs/reference.md

clean:
	rm -rf build .venv .cache
