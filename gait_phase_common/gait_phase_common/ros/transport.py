"""Keeping a process off Fast DDS's shared memory.

A process that dies or stops in the middle of a write keeps a lock there, and the others then wait a second or more
for it. UDP has no such lock.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.sax.saxutils import escape

import rclpy

_PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_PEER = "<locator><udpv4><address>{}</address></udpv4></locator>"
# The discovery range LOCALHOST without the shared memory that it always adds: no multicast, and only these peers.
_LOCALHOST = """<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors><transport_descriptor>
    <transport_id>udp</transport_id> <type>UDPv4</type> <maxInitialPeersRange>32</maxInitialPeersRange>
  </transport_descriptor></transport_descriptors>
  <participant profile_name="guard" is_default_profile="true"><rtps>
    <userTransports><transport_id>udp</transport_id></userTransports>
    <useBuiltinTransports>false</useBuiltinTransports>
    <builtin>
      <metatrafficUnicastLocatorList><locator><udpv4/></locator></metatrafficUnicastLocatorList>
      <initialPeersList>{}</initialPeersList>
    </builtin>
  </rtps></participant>
</profiles>"""


@contextmanager
def without_shared_memory() -> Iterator[None]:
    """Make the process's very first node inside: Fast DDS reads its profiles only once.

    Other middleware, and the user's own settings, are left alone.
    """
    before = dict(os.environ)
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as profile:
        changes = {"FASTDDS_BUILTIN_TRANSPORTS": before.get("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")}
        if _adds_shared_memory_for_localhost() and not any(map(before.get, _PROFILE_VARIABLES)):
            peers = ["127.0.0.1", *filter(None, before.get("ROS_STATIC_PEERS", "").split(";"))]
            profile.write(_LOCALHOST.format("".join(_PEER.format(escape(peer)) for peer in peers)))
            profile.flush()
            changes |= dict.fromkeys(_PROFILE_VARIABLES, profile.name)
            changes |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT", "ROS_STATIC_PEERS": ""}
        os.environ.update(changes)
        try:
            yield
        finally:
            for name in changes:
                del os.environ[name]
            os.environ.update({name: before[name] for name in changes if name in before})


def _adds_shared_memory_for_localhost() -> bool:
    return (
        os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE") == "LOCALHOST"
        and os.environ.get("ROS_DISTRO") != "humble"  # which ignores the range
        and rclpy.get_rmw_implementation_identifier().startswith("rmw_fastrtps")
    )
