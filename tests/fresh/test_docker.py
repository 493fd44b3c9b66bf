"""The Dockerfile's steps, and the services of compose.yaml, each in a network namespace."""

import contextlib
import json
import re
from concurrent.futures import ThreadPoolExecutor

import yaml

import usage
from roots import Host, call, network, until

TOKEN = ("--oauth2-bearer", "secret")
SECRETS = {"CUSPON_TOKEN": "secret", "POSTGRES_PASSWORD": "p@ss/word"}


def serve(image):
    return image.settings["ENTRYPOINT"] + image.settings["CMD"]


def test_the_image(image):
    health, volume = image.settings["HEALTHCHECK"], image.settings["VOLUME"]
    assert image.run("id -un; command -v cc make python3 || true") == "cuspon\n"
    request = image.run("cuspon example table-1")
    with Host("image") as host:
        assert "CUSPON_TOKEN" in image.run(serve(image), host=host, status=2)
        image.run(health, host=host, status=1)
        answers = []
        for _ in range(2):
            with image.start(serve(image), host=host, env={"CUSPON_TOKEN": "secret"}) as server:
                server.wait_for("listening on")
                image.run(health, host=host)
                answers.append(host.curl("/v1/runs", "--json", request, *TOKEN))
                until(lambda: "cache=" in server.log())
    usage.check_result(answers[0])
    assert answers[1] == answers[0] and "cache=hit" in server.log()
    assert (image / volume / "cuspon.db").exists()


def start_database(tools, service, host):
    """Does what the postgres image does with the service's variables."""
    options = {"host": host, "user": "postgres", "env": service["environment"]}
    tools.run(
        'echo "$POSTGRES_PASSWORD" > /tmp/password\n'
        'initdb -D /tmp/data -U "$POSTGRES_USER" --pwfile /tmp/password\n'
        'echo "CREATE DATABASE $POSTGRES_USER" | postgres --single -D /tmp/data postgres\n'
        "echo 'host all all all scram-sha-256' >> /tmp/data/pg_hba.conf",
        **options,
    )
    return tools.start([*service["command"], "-D", "/tmp/data", "-h", "*"], **options)


def test_the_compose_file(image, new_root):
    tools = new_root()
    tools.install("docker-compose postgresql-15 haproxy dnsmasq-base")
    tools.env["PATH"] += ":/usr/lib/postgresql/15/bin"
    call("cp", "-R", usage.ROOT / "docker", tools.path)
    tools.cwd = "/docker"
    assert "choose" in tools.run("docker-compose config", status=1)
    services = yaml.safe_load(tools.run("docker-compose config", env=SECRETS))["services"]
    version = re.search(r"version (\d+\.\d+)", tools.run("haproxy -v"))[1]
    assert services["proxy"]["image"] == f"haproxy:{version}"
    assert services["database"]["image"] == "postgres:15"
    names = [f"replica{i}" for i in range(services["cuspon"]["deploy"]["replicas"])]

    with network("database", "proxy", *names) as hosts, contextlib.ExitStack() as running:
        proxy, start = hosts["proxy"], running.enter_context
        (image / "/etc/hosts").write_text(f"{hosts['database'].address} database\n")
        (tools / "/etc/hosts").write_text("".join(f"{hosts[n].address} cuspon\n" for n in names))
        start(start_database(tools, services["database"], hosts["database"])).wait_for("ready to")
        tools.run(services["database"]["healthcheck"]["test"][1:], host=hosts["database"])
        env = services["cuspon"]["environment"]
        replicas = [
            start(image.start(serve(image), host=hosts[name], env=env, read_only=True))
            for name in names
        ]
        start(tools.start("dnsmasq --no-daemon --no-resolv -a 127.0.0.11 -z", host=proxy))
        start(tools.start("haproxy -db -f haproxy.cfg", host=proxy))

        def post(request):
            return proxy.curl("/v1/runs", "--json", request, "-H", "Prefer: wait=100", *TOKEN)

        def total(name):
            metrics = "".join(hosts[n].curl("/metrics", *TOKEN) for n in names)
            return sum(map(float, re.findall(rf"(?m)^cuspon_{name} (.+)", metrics)))

        # Every replica answers, from one solve.
        request = image.run("cuspon example table-1")
        usage.check_result(first := until(lambda: post(request)))
        until(lambda: post(request) == first and all("method=POST" in r.log() for r in replicas))
        assert total("solves_total") == 1
        assert not proxy.curl("/v1/runs", "--json", request)

        # Three clients wait for one slow run, and two of the three replicas die under them.
        slow = json.loads(request)
        slow["time"]["step"] = 2e-6
        with ThreadPoolExecutor() as clients:
            answers = clients.map(post, [json.dumps(slow)] * 3)
            until(lambda: total("solves_total") == 2)
            for replica in replicas[1:]:
                replica.kill()
            assert [json.loads(answer)["status"] for answer in answers] == ["succeeded"] * 3
        for _ in range(10):
            assert post(request) == first
