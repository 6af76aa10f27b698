import socket

import pytest
from werkzeug.test import Client, create_environ, run_wsgi_app
from werkzeug.wrappers import Response

from planner import server
from solver import InputError

PAGE = Response("the page")


def status(client, path="/", **headers):
    return client.post(path, headers=headers).status_code


@pytest.mark.parametrize("host", ["localhost:8050", "LOCALHOST", "127.0.0.1:8050", "[::1]:8050"])
def test_the_planners_own_page_is_served_with_security_headers(host):
    response = Client(server.Guard(PAGE)).post("/", headers={"Host": host, "Origin": f"http://{host}"})
    assert response.text == "the page"
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert response.headers["X-Frame-Options"] == "DENY"


@pytest.mark.parametrize(
    "host", ["other.example", "localhost.other.example", "127.0.0.1.example", "a@localhost", "[", ""]
)
def test_a_foreign_host_is_refused(host):
    _, answer, _ = run_wsgi_app(server.Guard(PAGE), create_environ() | {"HTTP_HOST": host})
    assert answer.startswith("403")


@pytest.mark.parametrize("origin", ["http://other.example", "null", "http://localhost:9999", ""])
def test_a_foreign_origin_is_refused(origin):
    assert status(Client(server.Guard(PAGE)), Host="localhost:8050", Origin=origin) == 403


def test_a_token_admits_its_bearer_and_then_leaves_the_address():
    client = Client(server.Guard(PAGE, "right"))
    assert [status(client, path) for path in ("/", "/?token=wrong", "/?token=", "/?token=λ")] == [403] * 4
    welcome = client.get("/?token=right")
    assert welcome.location == "/" and "HttpOnly" in welcome.headers["Set-Cookie"]
    assert status(client) == 200
    assert status(client, Origin="http://other.example") == 403


def test_only_loopback_goes_without_a_token(monkeypatch):
    monkeypatch.delenv("HOPPLAN_TOKEN", raising=False)
    assert [server.token_for(host) for host in ("127.0.0.1", "localhost", "::1")] == [None] * 3
    tokens = {server.token_for(host) for host in ("0.0.0.0", "::", "", "planner.example")}
    assert len(tokens) == 4 and all(len(token) >= 32 for token in tokens)
    monkeypatch.setenv("HOPPLAN_TOKEN", "chosen")
    assert server.token_for("0.0.0.0") == "chosen"


def test_a_taken_port_is_refused_if_it_was_asked_for_and_avoided_if_not(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(InputError, match=f"port {port} is in use"):
            server.listen(port=port)
        monkeypatch.setattr(server, "DEFAULT_PORT", port)
        with server.listen() as listener:
            host, chosen = listener.getsockname()
            assert host == "127.0.0.1" and chosen != port
            assert server.address_of(listener, "a b") == f"http://127.0.0.1:{chosen}/?token=a%20b"


@pytest.mark.skipif(not socket.has_dualstack_ipv6(), reason="this machine has no IPv6")
def test_listening_on_every_ipv6_address_admits_ipv4_too():
    with server.listen("::", 0) as listener:
        assert not listener.getsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY)
        socket.create_connection(("127.0.0.1", listener.getsockname()[1]), timeout=30).close()
