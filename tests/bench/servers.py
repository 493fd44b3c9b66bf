"""Cuspon and nginx on loopback, a light client, and wrk."""

import contextlib
import re
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from measure import BINARY, require

NGINX = """
daemon off;
worker_processes {workers};
pid {folder}/pid;
events {{}}
http {{
    access_log off;
    sendfile {sendfile};
    tcp_nopush {sendfile};
    open_file_cache max=10;
    keepalive_requests 1000000000;
    default_type application/json;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    server {{ listen 127.0.0.1:{port} reuseport; root {folder}; }}
}}
"""


@contextlib.contextmanager
def running(command_for):
    """Runs the command made for a new folder and a free port, and yields the port."""
    with socket.socket() as finder:
        finder.bind(("127.0.0.1", 0))
        port = finder.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command_for(Path(folder), port), stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 30
            while not accepts(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"{process.args[0]} did not start: {log.read()}")
                time.sleep(0.01)
            yield port
        finally:
            process.terminate()
            process.wait()


def accepts(port):
    with socket.socket() as attempt:
        return attempt.connect_ex(("127.0.0.1", port)) == 0


def cuspon(*flags):
    """The server on a new SQLite file, with its defaults but for the log of requests."""
    return running(
        lambda folder, port: [
            *(BINARY, "serve", "--quiet", f"--listen=127.0.0.1:{port}", f"--db={folder}/db"),
            *flags,
        ]
    )


def nginx(body, workers, sendfile):
    """Serves `body` as /result."""

    def command(folder, port):
        folder.chmod(0o755)
        (folder / "result").write_bytes(body)
        settings = NGINX.format(folder=folder, port=port, workers=workers, sendfile=sendfile)
        (folder / "conf").write_text(settings)
        return [shutil.which("nginx") or "/usr/sbin/nginx", "-e", "stderr", "-c", folder / "conf"]

    return running(command)


class Client:
    """HTTP/1.1 on one connection. http.client would add as much time as a small solve takes."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), 120)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.reader = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.reader.close()
        self.socket.close()

    def call(self, path, body=b"", cache=None):
        """Returns the seconds until the last byte, and the body. `cache` is "hit" or "miss"."""
        message = (
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        ).encode() + body
        start = time.perf_counter()
        self.socket.sendall(message)
        head = b"".join(iter(self.read_line, b"\r\n"))
        answer = self.reader.read(int(head.partition(b"Content-Length: ")[2].split()[0]))
        seconds = time.perf_counter() - start
        require(head.startswith(b"HTTP/1.1 200"), f"{path} answered {head[:40]} {answer[:300]}")
        require(not cache or re.search(f"Cache-Status: .*{cache}", head.decode()), f"no {cache}")
        return seconds, answer

    def read_line(self):
        line = self.reader.readline()
        require(line, "the server hung up")
        return line


def wrk(port, path, body=None):
    """Answers a second, to one thread with 32 connections for a second."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        if body:
            script.write(f'wrk.method = "POST"\nwrk.body = [==[{body.decode()}]==]\n')
            script.flush()
        command = ["wrk", "-t1", "-c32", "-d1s", "-s", script.name]
        report = subprocess.check_output([*command, f"http://127.0.0.1:{port}{path}"], text=True)
    require("Non-2xx" not in report and "Socket errors" not in report, report)
    return float(re.search(r"Requests/sec: *(\S+)", report)[1])
