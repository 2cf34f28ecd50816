#!/usr/bin/env bash
# Tests the bridge against opensourceleg and pysciencemode, in an environment of their own: opensourceleg needs numpy 1.
set -euo pipefail
cd "$(dirname "$0")/.."
venv=${PEERS_VENV:-.cache/peers-venv}
unset PYTHONPATH

"${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11) and "opensourceleg 3.5 needs Python 3.11; set PYTHON")'
[ -x "$venv/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv"
"$venv/bin/pip" install --quiet 'opensourceleg[dephy]==3.5.0' pysciencemode==1.1.5 hypothesis pytest
# Imported here, so that a broken install fails rather than skips.
"$venv/bin/python" -c 'import flexsea.device, pysciencemode'
PYTHONPATH=exo_controller_bridge:gait_phase_common:gait_phase_estimator "$venv/bin/python" -m pytest test/bridge/peers "$@"
