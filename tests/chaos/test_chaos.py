"""The short forms of `make chaos`: one kill of each kind, and one cut of each machine."""

import os
import socket
from pathlib import Path

import pytest

from tests.chaos.faults import TARGETS
from tests.chaos.machines import MACHINES
from tests.chaos.network import NoNamespaces
from tests.chaos.run import run
from tests.chaos.run_cuts import run_cuts


@pytest.mark.slow
def test_it_does_every_accepted_job_once_whatever_is_killed(stack):
    report = run(stack, jobs=60, kills=len(TARGETS), seed=1, lease_s=3)
    assert report.breaches == [], report.facts


@pytest.mark.slow
def test_it_does_every_accepted_job_once_whichever_machine_is_cut_off(stack):
    interfaces = socket.if_nameindex()
    try:
        report = run_cuts(stack, jobs=25, cuts=len(MACHINES), cut_s=5, seed=1, lease_s=2)
    except NoNamespaces as error:
        pytest.skip(f"Network namespaces cannot be made here: {error}")
    assert report.breaches == [], report.facts
    assert (socket.if_nameindex(), list(Path("/run/netns").glob(f"airsel-{os.getpid()}-*"))) == (interfaces, [])
