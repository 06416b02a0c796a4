"""Machines as network namespaces, wired to two switches in one more. Nothing is added to this machine's own network.

Redis is reached over the `store` switch, from which a machine can be cut off. Callers, mail and webhooks use `front`.
"""

import ctypes
import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from itertools import permutations
from pathlib import Path

HUB = "hub"  # has the switches, and the run itself
_SUBNETS = {"store": "192.0.2", "front": "198.51.100"}  # kept for examples (RFC 5737); no route leads out
_CLONE_NEWNET = 0x40000000


class NoNamespaces(Exception):
    """This machine or user cannot make the network. The message says why."""


class Network:
    """Use it in a `with`, and end its processes first. Inside, this thread and any that it starts are in the hub."""

    def __init__(self, machines):
        self._machines, self.prefix = [HUB, *machines], f"airsel-{os.getpid()}-"
        self._program = shutil.which("ip") or shutil.which("ip", path="/usr/sbin:/sbin")

    def __enter__(self):
        if not self._program:
            raise NoNamespaces("iproute2 is not installed")
        with ExitStack() as undo:
            try:
                self._build(undo)
                undo.enter_context(_inside(self.prefix + HUB))
            except (subprocess.CalledProcessError, OSError) as error:
                raise NoNamespaces(str(getattr(error, "stderr", error)).strip()) from error
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_):
        self._undo.close()

    def address(self, machine, switch):
        return f"{_SUBNETS[switch]}.{self._machines.index(machine) + 1}"

    def on(self, machine):
        """Return the words that run a command on a machine."""
        return self._program, "netns", "exec", self.prefix + machine

    def cut(self, machine):
        """Drop all that passes between a machine and the store. Its link stays up, so nothing tells either end."""
        self._ip_on(HUB, f"link set store-{machine} nomaster")

    def join(self, machine):
        self._ip_on(HUB, f"link set store-{machine} master store")

    def _build(self, undo):
        for machine in self._machines:
            self._ip("netns", "add", self.prefix + machine)
            undo.callback(self._ip, "netns", "delete", self.prefix + machine)  # its links go with it
            self._ip_on(machine, "link set lo up")
        for switch in _SUBNETS:
            self._ip_on(HUB, f"link add name {switch} type bridge")
            for machine in self._machines:
                if machine != HUB:
                    port, peer = f"{switch}-{machine}", f"peer name {switch} netns {self.prefix}{machine}"
                    self._ip_on(HUB, f"link add name {port} up master {switch} type veth {peer}")
                self._ip_on(machine, f"address add {self.address(machine, switch)}/24 dev {switch}")
                self._ip_on(machine, f"link set {switch} address {self._hardware(machine)} up")
        # As through a router: a neighbour that stopped answering ARP would make the cut known within seconds.
        for machine, other in permutations(self._machines[1:], 2):
            neighbour = f"{self.address(other, 'store')} lladdr {self._hardware(other)}"
            self._ip_on(machine, f"neighbour add {neighbour} dev store nud permanent")

    def _hardware(self, machine):
        return f"02:00:00:00:00:{self._machines.index(machine) + 1:02x}"

    def _ip_on(self, machine, command):
        self._ip("-netns", self.prefix + machine, *command.split())

    def _ip(self, *arguments):
        subprocess.run([self._program, *arguments], check=True, capture_output=True, text=True)


@contextmanager
def _inside(namespace):
    with Path("/proc/thread-self/ns/net").open() as home, Path("/run/netns", namespace).open() as other:
        _enter(other)
        try:
            yield
        finally:
            _enter(home)


def _enter(namespace_file):
    if ctypes.CDLL(None, use_errno=True).setns(namespace_file.fileno(), _CLONE_NEWNET):  # os.setns needs Python 3.12
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
