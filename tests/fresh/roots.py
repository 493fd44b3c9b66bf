"""Debian roots in folders, and private networks for their servers."""

import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

# The mounts are in a namespace that ends with the command, so a root can always be deleted.
ENTER = """set -e
mount --bind "$ROOT" "$ROOT"
mount -t proc proc "$ROOT/proc"
mount -t tmpfs tmpfs "$ROOT/dev/shm"
mount -t devpts -o newinstance devpts "$ROOT/dev/pts"
[ -z "$READ_ONLY" ] || mount -o remount,bind,ro "$ROOT"
exec chroot "$@"
"""


def call(*command, status=0, **options):
    """Returns the standard output, or the standard error of a command that is meant to fail."""
    options.setdefault("input", "")
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    if done.returncode != status:
        ending = done.stdout[-6000:] + done.stderr[-3000:]
        raise AssertionError(f"{command[-1]} ended with status {done.returncode}\n{ending}")
    return done.stderr if status else done.stdout


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.2)
    return value


class Process:
    """A command in the background. Killing it ends everything that it started."""

    def __init__(self, command):
        self.output = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=self.output, stderr=self.output
        )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()
        print(self.log()[-3000:])

    def kill(self):
        self.process.kill()
        self.process.wait()

    def log(self):
        return Path(self.output.name).read_text(errors="replace")

    def wait_for(self, text, seconds=60):
        until(lambda: text in self.log() or self.process.poll() is not None, seconds)
        assert self.process.poll() is None, self.log()


class Root:
    def __init__(self, base, path):
        self.path = path
        self.env = {"PATH": PATH, "HOME": "/root", "DEBIAN_FRONTEND": "noninteractive"}
        self.user, self.cwd = "0:0", "/"
        call("cp", "-a", base, path)
        (self / "/etc/dpkg/dpkg.cfg.d/no-sync").write_text("force-unsafe-io\n")
        # npm trusts what it does here, which matters behind a proxy with its own authority.
        if certificates := os.environ.get("NODE_EXTRA_CA_CERTS"):
            self.env["NODE_EXTRA_CA_CERTS"] = "/etc/extra-ca.pem"
            call("cp", "--dereference", certificates, self / "/etc/extra-ca.pem")

    def __truediv__(self, inside):
        return self.path / os.path.join(self.cwd, inside).lstrip("/")

    def command(self, words, host=None, env=None, user=None, read_only=False):
        """`words` is a list, or a line for the shell. With no `host` it has our network."""
        if isinstance(words, str):
            words = ["sh", "-ec", words]
        return [
            *(host.enter if host else []),
            *["env", f"ROOT={self.path}", f"READ_ONLY={'yes' if read_only else ''}"],
            *["unshare", "--mount", "--pid", "--fork", "--kill-child", "sh", "-c", ENTER, "enter"],
            *[f"--userspec={user or self.user}", str(self.path)],
            # A change of user clears the signal that --kill-child asked for.
            *["setpriv", "--pdeathsig=KILL", "env", "-i", f"--chdir={self.cwd}"],
            *(f"{name}={value}" for name, value in {**self.env, **(env or {})}.items()),
            *words,
        ]

    def run(self, words, status=0, **options):
        return call(*self.command(words, **options), status=status)

    def start(self, words, **options):
        return Process(self.command(words, **options))

    def install(self, packages):
        self.run(f"apt-get update; apt-get install --yes --no-install-recommends {packages}")


class Host:
    """A network namespace, with no way out."""

    def __init__(self, name):
        self.name = f"cuspon-{os.getpid()}-{name}"
        self.path = f"/run/netns/{self.name}"
        self.enter = ["nsenter", f"--net={self.path}"]

    def __enter__(self):
        call("ip", "netns", "add", self.name)
        self.ip("link set lo up")
        return self

    def __exit__(self, *error):
        call("ip", "netns", "delete", self.name)

    def ip(self, line):
        call("ip", "-netns", self.name, *line.split())

    def curl(self, target, *flags):
        """The body of a good answer from this host's port 8080, or else nothing."""
        command = [*self.enter, "curl", "-sf", "--noproxy", "*", "--max-time", "120", *flags]
        url = f"http://127.0.0.1:8080{target}"
        return subprocess.run([*command, url], capture_output=True, text=True).stdout


@contextlib.contextmanager
def network(*names):
    """Hosts on one bridge, by name, each with an `address`."""
    with contextlib.ExitStack() as stack:
        hub = stack.enter_context(Host("hub"))
        hub.ip("link add bridge0 up type bridge")
        hosts = {name: stack.enter_context(Host(name)) for name in names}
        for number, host in enumerate(hosts.values(), 1):
            host.address = f"192.0.2.{number}"
            hub.ip(f"link add port{number} type veth peer name eth0 netns {host.name}")
            hub.ip(f"link set port{number} master bridge0 up")
            host.ip(f"address add {host.address}/24 dev eth0")
            host.ip("link set eth0 up")
        yield hosts
