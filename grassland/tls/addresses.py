"""This computer's addresses, and which of them the local authority may vouch for."""

import re
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import ifaddr

# Networks and names that cannot belong to a site on the internet.
PRIVATE_NETWORKS = tuple(
    ip_network(network)
    for network in (
        "192.168.0.0/16",
        "10.0.0.0/8",
        "172.16.0.0/12",
        "100.64.0.0/10",
        "127.0.0.0/8",
        "fc00::/7",
        "::1/128",
    )
)
PRIVATE_DOMAINS = ("localhost", "local", "internal", "home.arpa")
LOOPBACK = ("127.0.0.1", "localhost", "::1")
EVERY_ADDRESS = ("0.0.0.0", "::")


def as_address(host: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(host)
    except ValueError:
        return None


def is_private(host: str) -> bool:
    if address := as_address(host):
        return any(address in network for network in PRIVATE_NETWORKS)
    return any(f".{host}".endswith(f".{domain}") for domain in PRIVATE_DOMAINS)


def _rank(host: str) -> int:
    """Office routers use 192.168; virtual machines and VPNs mostly use the networks after it."""
    address = ip_address(host)
    return next(
        (n for n, network in enumerate(PRIVATE_NETWORKS) if address in network), len(PRIVATE_NETWORKS)
    )


def network_hosts(listening_on: str) -> list[str]:
    """How other devices reach a server that listens on this address, the likeliest first."""
    if listening_on not in EVERY_ADDRESS:
        return [] if listening_on in LOOPBACK else [listening_on]
    wanted = 6 if ":" in listening_on else 4
    every = {
        ip_address(ip.ip if isinstance(ip.ip, str) else ip.ip[0])
        for a in ifaddr.get_adapters()
        for ip in a.ips
    }
    usable = (
        each for each in every if each.version == wanted and not (each.is_loopback or each.is_link_local)
    )
    hosts = sorted(sorted(map(str, usable)), key=_rank)
    name = socket.gethostname().split(".")[0].lower()
    return [*hosts, f"{name}.local"] if re.fullmatch(r"[a-z0-9][a-z0-9-]{0,62}", name) else hosts


def origin(scheme: str, host: str, port: int) -> str:
    """As a browser writes it."""
    name = f"[{host}]" if ":" in host else host
    return f"{scheme}://{name}" if port == {"http": 80, "https": 443}[scheme] else f"{scheme}://{name}:{port}"
