"""A clone, on a machine with only git and make."""

import re

import usage


def test_make_alone_and_a_user_without_root_are_told_what_to_do(new_clone):
    root = new_clone()
    root.run("chown -R nobody .")
    assert "`make deps`" in root.run("make", user="nobody", status=2)
    advice = root.run("make run", user="nobody", status=2)
    assert re.search("apt-get install .*libmicrohttpd-dev", advice)


def test_make_run_through_sudo(new_clone):
    root = new_clone()
    root.install("sudo")
    root.run("useradd -m guest; chown -R guest .; echo 'guest ALL=NOPASSWD: ALL' >> /etc/sudoers")
    env = {"HOME": "/home/guest", "PATH": "/usr/bin:/bin"}
    with root.start("make run ARGS='--listen 127.0.0.1:0'", user="guest", env=env) as server:
        server.wait_for("listening on", 900)
        url = re.search(r"listening on (http://[\d.:]+)", server.log())[1]
        root.install("curl")
        post = f"build/cuspon example table-1 | curl -sf --json @- {url}/v1/runs"
        usage.check_result(root.run(post))
    assert (root / "/home/guest/.local/share/cuspon/cuspon.db").exists()


def test_make_test(new_clone):
    root = new_clone()
    output = root.run("make test")
    print(*re.findall(r"(?m)^(?:---|\[  PASSED|\d+ passed|ℹ pass|All suites).*", output), sep="\n")
    assert "All suites passed" in output
    assert root.run("git status --porcelain") == ""


def test_make_install(new_clone):
    root = new_clone()
    root.run("make deps; make -j2; make install; mv /srv/clone /srv/away")
    root.cwd = "/tmp"
    usage.solve_an_example(root.run)
    usage.link_the_manuals_program(root.run)
    root.run("make -C /srv/away uninstall")
    assert root.run("find /usr/local -name '*cuspon*'; ldconfig -p | grep cuspon || true") == ""
