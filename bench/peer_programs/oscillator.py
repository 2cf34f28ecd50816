"""PyPI's adaptive-oscillator at its defaults, in its own environment: JOBS.json to RESULTS.json."""

import json
import math
import sys
import time
from pathlib import Path

from adaptive_oscillator.oscillator import GaitPhaseEstimator
from loguru import logger

logger.remove()
results = []
for job in json.loads(Path(sys.argv[1]).read_text()):
    estimator, cycle = GaitPhaseEstimator(), []
    started_s = time.process_time()
    for time_s, angle_rad, rate_rad_per_s in job["rows"]:
        estimator.update(time_s, angle_rad, rate_rad_per_s)
        cycle.append(estimator.phi_gp / math.tau % 1)
    results.append({"cycle": cycle, "cost_s": time.process_time() - started_s})
Path(sys.argv[2]).write_text(json.dumps(results))
