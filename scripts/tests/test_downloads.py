"""Downloads through a private CA, a SOCKS proxy and a busy server, all of them on loopback."""

import http.server
import os
import socket
import socketserver
import ssl
import subprocess
import threading
from pathlib import Path

import pytest


class Mirror(http.server.BaseHTTPRequestHandler):
    """Is busy at first, then redirects by a relative address, and then has the instance."""

    def do_GET(self):
        self.server.asked.append(self.path)
        body = b""
        if len(self.server.asked) <= self.server.busy:
            self.send_response(429)
            self.send_header("Retry-After", "0")
        elif self.path == "/a/dj38.tsp":
            self.send_response(302)
            self.send_header("Location", "../files/dj38.tsp")
        elif self.path == "/files/dj38.tsp":
            self.send_response(200)
            body = (Path(os.environ["TOURLAB_DATA"]) / "national/dj38.tsp").read_bytes()
        else:
            self.send_response(404)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


class Socks(socketserver.BaseRequestHandler):
    """SOCKS5 that leads to the mirror, whatever name it is asked for."""

    def handle(self):
        self.request.recv(262)
        self.request.sendall(b"\x05\x00")
        self.request.recv(262)
        self.request.sendall(b"\x05\x00\x00\x01" + bytes(6))
        with socket.create_connection(self.server.mirror) as onward:
            onward.sendall(self.request.recv(65536))
            while answer := onward.recv(65536):
                self.request.sendall(answer)


def serve(server):
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server.server_address[1]


@pytest.fixture
def mirror():
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.asked, server.busy = [], 1
        yield server
        server.shutdown()


@pytest.fixture
def fetch(tmp_path):
    def run(address, **variables):
        command = [os.environ["TOURLAB"], "fetch", "dj38", "--mirror", address + "/a"]
        variables["TOURLAB_CACHE"] = tmp_path / "cache"
        return subprocess.run(
            command, env=variables, cwd=tmp_path, capture_output=True, text=True, check=False
        )

    return run


def test_a_busy_server_is_asked_again_a_few_times(mirror, fetch):
    address = f"http://127.0.0.1:{serve(mirror)}"
    mirror.busy = 99
    assert "busy" in fetch(address).stderr and len(mirror.asked) == 4
    mirror.busy = 6
    assert fetch(address).returncode == 0


def test_a_private_authority_counts_once_it_is_named(mirror, fetch, tmp_path):
    def certificate(name, *options):
        files = ["-keyout", tmp_path / f"{name}.key", "-out", tmp_path / f"{name}.pem"]
        command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}"]
        subprocess.run([*command, *files, *options], check=True, capture_output=True)

    certificate("ca")
    signed = ["-CA", tmp_path / "ca.pem", "-CAkey", tmp_path / "ca.key"]
    certificate(
        "site", *signed, "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "site.pem", tmp_path / "site.key")
    mirror.socket = context.wrap_socket(mirror.socket, server_side=True)
    address = f"https://127.0.0.1:{serve(mirror)}"
    assert "UnknownIssuer" in fetch(address).stderr
    assert fetch(address, SSL_CERT_FILE=tmp_path / "ca.pem").returncode == 0


def test_a_socks_proxy_is_used_and_a_malformed_one_is_named(mirror, fetch):
    with socketserver.TCPServer(("127.0.0.1", 0), Socks) as proxy:
        proxy.mirror = ("127.0.0.1", serve(mirror))
        port = serve(proxy)
        assert (
            "ALL_PROXY is no address" in fetch("http://mirror.invalid", ALL_PROXY="gopher://127.0.0.1").stderr
        )
        assert fetch("http://mirror.invalid", ALL_PROXY=f"socks5h://127.0.0.1:{port}").returncode == 0
        proxy.shutdown()
