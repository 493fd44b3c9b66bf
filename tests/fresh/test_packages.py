"""The Debian packages, built in one root and installed in others."""

from pathlib import Path

import pytest

import usage
from roots import Host, Process, call, until


@pytest.fixture(scope="module")
def builder(new_clone):
    root = new_clone()
    root.run("make deb")
    return root


@pytest.fixture
def root(new_root, builder):
    """A root that has the packages' files in /var/tmp, and has installed none."""
    root = new_root()
    root.cwd = "/var/tmp"
    call("cp", *(builder / "build").glob("*.deb"), root / ".")
    return root


def test_lintian_finds_nothing(builder):
    builder.install("lintian")
    builder.run("lintian --fail-on error,warning build/*.deb")


def test_the_program_alone(root):
    root.install("./cuspon_*.deb")
    usage.solve_an_example(root.run)
    root.run("apt-get purge --yes cuspon")
    assert root.run("find /usr /etc -name '*cuspon*'") == ""


def test_the_library_alone(root):
    root.install("./libcuspon*.deb gcc libc6-dev pkgconf")
    usage.link_the_manuals_program(root.run)


def test_the_service_under_systemd(root):
    root.install("systemd dbus ./cuspon_*.deb")
    request = root.run("cuspon example table-1")
    root.run("dpkg --purge cuspon")
    boot = ["systemd-nspawn", "--boot", "--register=no", "--keep-unit", "--console=read-only"]
    with Host("systemd") as host, Process(
        [*boot, "--link-journal=no", f"--network-namespace-path={host.path}", "-D", root.path]
    ) as machine:
        machine.wait_for("Multi-User System")
        pid = machine.process.pid
        init = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()[0]

        def shell(line):
            return call("nsenter", "--all", f"--target={init}", "sh", "-ec", line).strip()

        def service(name):
            return shell(f"systemctl show --value --property={name} cuspon")

        def post(*flags):
            until(lambda: host.curl("/readyz"))
            return host.curl("/v1/runs", "--json", request, *flags)

        try:
            shell("dpkg --install /var/tmp/cuspon_*.deb")
            assert (service("ActiveState"), service("UnitFileState")) == ("inactive", "disabled")
            shell("systemctl enable --now cuspon")
            usage.check_result(first := post())
            assert shell(f"stat -c %u /proc/{service('MainPID')}") != "0"

            shell(f"echo CUSPON_TOKEN=secret > /etc/default/cuspon; kill -9 {service('MainPID')}")
            assert post("--oauth2-bearer", "secret") == first
            assert not post()

            before = service("MainPID")
            shell("dpkg --install /var/tmp/cuspon_*.deb")
            assert service("MainPID") not in (before, "0")

            shell("test -s /var/lib/cuspon/cuspon.db; systemctl stop cuspon")
            assert service("Result") == "success"
            shell("systemctl clean --what=state cuspon; test ! -e /var/lib/private/cuspon")

            shell("systemctl start cuspon")
            until(lambda: host.curl("/readyz"))
            shell("dpkg --remove cuspon; test -s /var/lib/cuspon/cuspon.db")
            assert not host.curl("/healthz")
        finally:
            machine.process.terminate()
            machine.process.wait(60)
