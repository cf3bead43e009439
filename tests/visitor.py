"""Someone using a real server over HTTP, without the weight of a browser. The benchmarks use it too."""

import re
import uuid
from dataclasses import dataclass
from html import unescape
from http.client import HTTPConnection, HTTPMessage, HTTPSConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urlsplit


@dataclass
class Reply:
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def location(self):
        assert self.status in (301, 302), (self.status, self.text[:3000])
        return self.headers["Location"]

    def hidden(self, *names):
        """The values of these hidden inputs."""
        found = {name: re.search(rf'name="{name}" value="([^"]*)"', self.text) for name in names}
        assert all(found.values()), (found, self.status)
        return {name: unescape(match[1]) for name, match in found.items()}


def multipart(fields):
    """A value is text, a list of texts, or a file as (name, bytes)."""
    boundary, body = uuid.uuid4().hex, []
    for name, values in fields.items():
        for value in values if isinstance(values, list) else [values]:
            filename, content = value if isinstance(value, tuple) else (None, str(value).encode())
            disposition = f'name="{name}"' + (f'; filename="{filename}"' if filename else "")
            body += [
                f"--{boundary}\r\nContent-Disposition: form-data; {disposition}\r\n\r\n".encode(),
                content,
                b"\r\n",
            ]
    return b"".join([*body, f"--{boundary}--\r\n".encode()]), f"multipart/form-data; boundary={boundary}"


class Visitor:
    def __init__(self, url, tls=None, source="127.0.0.1"):
        self.url, self.tls, self.source, self.cookies = url, tls, source, SimpleCookie()
        assert urlsplit(url).hostname in ("127.0.0.1", "localhost")

    def request(self, method, path, body=None, headers=()):
        address = urlsplit(self.url)
        options = {"timeout": 120, "source_address": (self.source, 0)}
        if address.scheme == "https":
            connection = HTTPSConnection(address.hostname, address.port, context=self.tls, **options)
        else:
            connection = HTTPConnection(address.hostname, address.port, **options)
        cookies = "; ".join(f"{name}={c.coded_value}" for name, c in self.cookies.items() if c.value)
        try:
            connection.request(method, path, body, {"Cookie": cookies, **dict(headers)})
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read())
        finally:
            connection.close()
        for cookie in reply.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return reply

    def get(self, path, headers=()):
        return self.request("GET", path, headers=headers)

    def post(self, path, fields, headers=(), plain=False):
        fields = {"csrfmiddlewaretoken": self.cookies["csrftoken"].value, **fields}
        body, kind = (urlencode(fields), "application/x-www-form-urlencoded") if plain else multipart(fields)
        return self.request("POST", path, body, {"Content-Type": kind, "Origin": self.url, **dict(headers)})

    def try_login(self, username, password, headers=()):
        self.get("/login/")
        return self.post("/login/", {"username": username, "password": password}, headers)

    def log_in(self, username, password):
        assert self.try_login(username, password).location == "/"
        return self

    def review(self, page, action, reason=""):
        """Open a record's page and press one of its review buttons. Returns the page that follows."""
        fields = {"action": action, "reason": reason, **self.get(page).hidden("stamp")}
        return self.get(self.post(f"{page}review/", fields).location)
