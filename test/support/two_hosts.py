"""Two computers on a bad link: two network namespaces, between which this process carries every packet.

Use it only inside `ISOLATED`, so that nothing can leave this machine. The caller's namespace is the near host.
"""

import fcntl
import heapq
import itertools
import os
import random
import select
import struct
import subprocess
import threading
import time

# A /dev/shm for each, or Fast DDS could go round the link.
_OWN_MEMORY = ["sh", "-c", 'mount -t tmpfs tmpfs /dev/shm && exec "$@"', "sh"]
ISOLATED = ["unshare", *(["--map-root-user"] if os.geteuid() else []), "--net", "--mount", *_OWN_MEMORY]
_TUNSETIFF, _TUN_WITHOUT_HEADER = 0x400454CA, 0x1001
_NEAR, _FAR = "192.0.2.1", "192.0.2.2"  # set aside for examples


def why_impossible():
    """An empty string where this machine and user can make the hosts."""
    try:
        tried = subprocess.run([*ISOLATED, "ip", "tuntap", "add", "mode", "tun"], capture_output=True, text=True)
    except FileNotFoundError as error:
        return f"needs unshare: {error}"
    return f"needs ip, /dev/net/tun and the right to make namespaces: {tried.stderr}" if tried.returncode else ""


def _tunnel(name):
    descriptor = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(descriptor, _TUNSETIFF, struct.pack("16sH22x", name.encode(), _TUN_WITHOUT_HEADER))
    return descriptor


def _bring_up(prefix, name, address):
    commands = (
        f"link set lo up\naddr add {address}/24 dev {name}\nlink set {name} up\nroute add 224.0.0.0/4 dev {name}\n"
    )
    subprocess.run([*prefix, "ip", "-batch", "-"], input=commands, text=True, check=True)


class Link:
    """Each packet, either way, is lost with the chance `loss`, or takes `delay_s` (least, most) and may overtake.

    `far` is what to put before a command that is to run on the other host.
    """

    def __init__(self, delay_s, seed):
        assert not subprocess.check_output(["ip", "-oneline", "link", "show", "up"]), "this network is not the test's"
        self.loss, self.carried, self.lost = 0.0, 0, 0
        self._delay_s, self._random, self._open = delay_s, random.Random(seed), True
        holding = ["unshare", "--net", "--mount", *_OWN_MEMORY, "sh", "-c", "echo; read _"]
        self._holder = subprocess.Popen(holding, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._holder.stdout.readline()
        self.far = ["nsenter", f"--target={self._holder.pid}", "--net", "--mount"]
        near, far = _tunnel("near"), _tunnel("far")
        self._other_end = {near: far, far: near}
        subprocess.run(["ip", "link", "set", "far", "netns", str(self._holder.pid)], check=True)
        _bring_up([], "near", _NEAR)
        _bring_up(self.far, "far", _FAR)
        self._thread = threading.Thread(target=self._carry, daemon=True)
        self._thread.start()

    def _carry(self):
        on_the_way, order = [], itertools.count()
        while self._open:
            wait_s = max(0.0, on_the_way[0][0] - time.monotonic()) if on_the_way else 0.05
            for end in select.select(self._other_end, [], [], wait_s)[0]:
                due_s = time.monotonic() + self._random.uniform(*self._delay_s)
                heapq.heappush(on_the_way, (due_s, next(order), self._other_end[end], os.read(end, 65536)))
            while on_the_way and on_the_way[0][0] <= time.monotonic():
                *_, end, packet = heapq.heappop(on_the_way)
                if self._random.random() < self.loss:
                    self.lost += 1
                else:
                    self.carried += 1
                    os.write(end, packet)

    def close(self):
        self._open = False
        self._thread.join()
        self._holder.communicate()
