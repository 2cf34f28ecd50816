SHELL := bash
IN_ENV := . scripts/env.sh && export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST &&

# Choose some with, for example, `make bench BENCH="shoe gait"`.
BENCH := shoe gait shank thigh tasks wearer closed_loop peers network_step heuristics physics imu_net signature drivers streaming \
	bridge bridge_timing two_hosts live

# These must take every branch of the safety layer.
SAFETY_TESTS := $(addprefix test/bridge/test_,safety.py support.py laws.py laws_all_day.py)
COVERAGE := COVERAGE_FILE=build/coverage coverage

# These tests run against the clock, so they get the machine to themselves.
REAL_TIME_TESTS := test/drivers $(filter-out test/drivers/%,$(wildcard test/*/ros))

.PHONY: build demo lint test test-peers check-install bench soak firmware-bench docs clean

build:
	@scripts/setup.sh

demo: build
	@$(IN_ENV) recording=$$(python scripts/fetch_demo_recording.py) && python -m gait_phase_bringup.demo "$$recording"

lint: build
	$(IN_ENV) ruff check . && ruff format --check . && mypy

# The workers already fill the cores, so numpy's and torch's own threads would only compete.
test: lint
	$(IN_ENV) OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
		pytest -n auto --maxprocesses 4 --dist loadfile $(addprefix --ignore=,$(REAL_TIME_TESTS) $(SAFETY_TESTS))
	$(IN_ENV) $(COVERAGE) run --branch --include='*/exo_controller_bridge/safety/*' -m pytest $(SAFETY_TESTS) && \
		$(COVERAGE) report --show-missing --fail-under=100 --precision=2
	$(IN_ENV) pytest $(REAL_TIME_TESTS)

test-peers:
	exo_controller_bridge/test_peers.sh

check-install: build
	scripts/check_install.sh

bench: build
	@$(IN_ENV) failed= && for name in $(BENCH); do python -m bench.$$name || failed+=" $$name"; done; \
	[ -z "$$failed" ] || { echo "Failed:$$failed" >&2; exit 1; }

soak: build
	$(IN_ENV) python -m bench.soak

firmware-bench: build
	$(IN_ENV) $(MAKE) -C firmware bench

docs: build
	$(IN_ENV) python scripts/write_reference.py >build/reference.md && mv build/reference.md docs/reference.md

clean:
	rm -rf build .venv .cache
