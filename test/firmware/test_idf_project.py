"""The ESP-IDF project is not built by the tests; this keeps its settings in step with the C."""

import json
import re

from support.firmware import FIRMWARE

MAIN = FIRMWARE / "esp32/main"


def test_the_c_uses_exactly_the_options_that_kconfig_declares():
    declared = set(re.findall(r"config (SHOE_\w+)", (MAIN / "Kconfig.projbuild").read_text()))
    used = {name for path in MAIN.glob("*.c") for name in re.findall(r"CONFIG_(SHOE_\w+)", path.read_text())}
    assert used == declared - {"SHOE_CUE_NONE"}


def test_micro_ros_is_built_with_room_for_every_publisher():
    meta = json.loads((FIRMWARE / "esp32/app-colcon.meta").read_text())
    settings = dict(argument.split("=") for argument in meta["names"]["rmw_microxrcedds"]["cmake-args"])
    publishers = (FIRMWARE / "app/shoe_node.c").read_text().count("advertise(node, ")
    assert 0 < publishers <= int(settings["-DRMW_UXRCE_MAX_PUBLISHERS"])


def test_no_c_reads_the_error_texts_that_micro_ros_leaves_out():
    """Under RCUTILS_AVOID_DYNAMIC_ALLOCATION each is one byte with no terminator. The host does not show it."""
    sources = [*FIRMWARE.glob("app/*.[ch]"), *MAIN.glob("*.[ch]")]
    assert sources and not [path.name for path in sources if re.search(r"_get_error_(string|state)", path.read_text())]
