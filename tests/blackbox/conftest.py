"""Three deployments, each given to the tests as a site: two callers' clients, a keyless one, and a mailbox."""

import os
import shutil
import subprocess
from collections.abc import Callable
from contextlib import closing
from email import message_from_bytes, policy
from pathlib import Path
from typing import NamedTuple

import pytest
from pytest_docker.plugin import DockerComposeExecutor

from tests.support.service import ROOT, Client, Stack, free_port, grant_least_acl, need_program, wait_for
from tests.support.smtp import SmtpServer

CALLERS = ("sales", "works")


class Site(NamedTuple):
    stranger: Client
    sales: Client
    works: Client
    mail_to: Callable  # waits for the first message to an address


def site_of(client, keys, mail_to):
    wait_for(lambda: client.get("/readyz").ok)
    return Site(client, *map(client.with_key, keys), mail_to)


@pytest.fixture(scope="module", params=["up", "cluster", "compose"])
def site(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def up(tmp_path_factory):
    with SmtpServer() as smtp, closing(Stack(tmp_path_factory.mktemp("up"))) as stack:
        client = stack.up(**smtp.settings)
        yield site_of(client, map(stack.key, CALLERS), lambda address: smtp.wait(address).message)
        assert {key[:7] for key in stack.store().redis.scan_iter()} == {b"airsel:", b"airsel."}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """An external Redis, an API, and two workers that share the `singles` queue and nothing but Redis besides.

    They log in under the ACL of the manual, and any command or key that it refuses them fails the module.
    """
    program = need_program("redis-server")
    with SmtpServer() as smtp, closing(Stack(tmp_path_factory.mktemp("cluster"))) as stack:
        stack.redis("--appendfsync", "always", "--maxmemory-policy", "noeviction", program=program)
        admin = stack.store().redis
        stack.redis_url = grant_least_acl(admin, stack.redis_url)
        stack.worker("singles,exports,batch", data_dir="first")
        stack.worker("singles,mail", data_dir="second", **smtp.settings)
        yield site_of(stack.api(), map(stack.key, CALLERS), lambda address: smtp.wait(address).message)
        assert admin.acl_log() == []


@pytest.fixture(scope="module")
def compose(request):
    """The compose file, started as the manual says. Without an engine it is skipped, in CI too."""
    if reason := _no_engine():
        pytest.skip(reason)
    port, mail_port = free_port(), free_port()
    with pytest.MonkeyPatch.context() as patch:
        # These outrank a site's own .env file, so no test mail can leave the catcher.
        given = {"HTTP_PORT": port, "MAIL_PORT": mail_port, "WORKERS": 2, "AIRSEL_SMTP_URL": "smtp://mail:1025"}
        for name, value in given.items():
            patch.setenv(name, str(value))
        request.getfixturevalue("docker_services")
        names = ("docker_compose_command", "docker_compose_file", "docker_compose_project_name")
        docker = DockerComposeExecutor(*map(request.getfixturevalue, names))
        keys = [docker.execute(f"run --rm -T api keys add {name}", ignore_stderr=True) for name in CALLERS]
        docker.execute("up --detach --wait")
        catcher = Client(mail_port, None, None)
        yield site_of(
            Client(port, None, None), [key.decode().strip() for key in keys], lambda address: _caught(catcher, address)
        )


@pytest.fixture(scope="session")
def docker_compose_file():
    return str(ROOT / "deploy" / "compose.yaml")


@pytest.fixture(scope="session")
def docker_setup():
    return ["build"]


@pytest.fixture(scope="session")
def docker_cleanup():
    return ["down --volumes --rmi local"]


def _no_engine():
    """Return why compose cannot run here. Only a local engine will do, since its ports must be on this loopback."""
    if not shutil.which("docker"):
        return "Docker is not installed"
    address = os.environ.get("DOCKER_HOST") or _docker("context", "inspect", "--format", "{{.Endpoints.docker.Host}}")
    if not (address.startswith("unix://") and Path(address.removeprefix("unix://")).is_socket()):
        return "there is no local Docker engine"
    if not _docker("version", "--format", "{{.Server.Version}}"):
        return "the Docker engine does not answer"
    return None if _docker("compose", "version") else "Docker Compose is not installed"


def _docker(*arguments):
    done = subprocess.run(["docker", *arguments], capture_output=True, text=True, timeout=30)
    return done.stdout.strip() if done.returncode == 0 else ""


def _caught(catcher, address):
    found = wait_for(lambda: catcher.get("/api/v1/search", params={"query": f"to:{address}"}).json()["messages"])
    return message_from_bytes(catcher.get(f"/api/v1/message/{found[0]['ID']}/raw").content, policy=policy.default)
