"""Fresh Debian 12 roots. What is tested in them is the last commit, not the working tree.

CUSPON_TEST_ROOT names a root that `debootstrap --variant=minbase` has made, to save making one.
"""

import itertools
import os

import pytest

pytest.register_assert_rewrite("usage")

import dockerfile  # noqa: E402
from roots import Root, call  # noqa: E402
from usage import ROOT  # noqa: E402


@pytest.fixture(scope="session")
def new_root(tmp_path_factory):
    assert os.geteuid() == 0, "these tests need root"
    folder, numbers = tmp_path_factory.mktemp("roots"), itertools.count()
    base = os.environ.get("CUSPON_TEST_ROOT")
    if not base:
        base = folder / "base"
        call("debootstrap", "--variant=minbase", "bookworm", base)
    yield lambda: Root(base, folder / str(next(numbers)))
    call("rm", "-rf", "--one-file-system", folder)


@pytest.fixture(scope="session")
def new_clone(new_root):
    """Gives a root with only git and make, standing in a clone from a local URL."""

    def make():
        root = new_root()
        root.install("git make")
        call("git", "clone", "--bare", "--no-local", ROOT, root / "/srv/cuspon.git")
        root.run("rm -r /var/lib/apt/lists/*; git clone file:///srv/cuspon.git /srv/clone")
        root.cwd = "/srv/clone"
        return root

    return make


@pytest.fixture(scope="session")
def image(new_root, tmp_path_factory):
    context = tmp_path_factory.mktemp("context")
    call("sh", "-c", 'git archive HEAD | tar -x -C "$0"', context, cwd=ROOT)
    return dockerfile.build((context / "docker/Dockerfile").read_text(), context, new_root)
