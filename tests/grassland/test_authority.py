"""The local certificate authority, judged by OpenSSL."""

import ssl
from datetime import UTC, datetime, timedelta

import pytest

from grassland.tls import addresses, authority
from monitoring.methods.notes import Refusal

NOW = datetime.now(UTC)


def shake_hands(folder, host):
    server, client = (
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER),
        ssl.create_default_context(cafile=folder / "ca.crt"),
    )
    client.verify_flags |= ssl.VERIFY_X509_STRICT
    server.load_cert_chain(folder / "server.pem")
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = client.wrap_bio(back, there, server_hostname=host), server.wrap_bio(there, back, server_side=True)
    for end in ends:
        with pytest.raises(ssl.SSLWantReadError):
            end.do_handshake()
    ends[0].do_handshake()
    return ends[0].version()


@pytest.mark.parametrize(
    "host", ["192.168.1.20", "10.8.0.1", "172.31.0.9", "fd12::5", "office.local", "localhost"]
)
def test_it_vouches_for_private_hosts(tmp_path, host):
    authority.renew(tmp_path, [host])
    assert addresses.is_private(host) and shake_hands(tmp_path, host).startswith("TLS")


@pytest.mark.parametrize(
    "host", ["carbon.example.org", "notlocal", "203.0.113.7", "172.32.0.1", "2001:db8::1"]
)
def test_it_cannot_vouch_for_public_ones(tmp_path, host):
    authority.renew(tmp_path, [host])
    assert not addresses.is_private(host)
    with pytest.raises(ssl.SSLCertVerificationError, match="permitted subtree violation"):
        shake_hands(tmp_path, host)


def test_the_roots_key_is_not_kept(tmp_path):
    authority.renew(tmp_path, ["localhost"])
    kept = [authority.read_holder(path).key.public_key() for path in tmp_path.glob("*.pem")]
    assert len(kept) == 2 and authority.root_certificate(tmp_path).public_key() not in kept
    assert b"PRIVATE" not in (tmp_path / "ca.crt").read_bytes()


def test_the_servers_certificate_follows_addresses_and_age_under_one_root(tmp_path):
    assert authority.renew(tmp_path, ["10.0.0.1"], NOW)
    root = (tmp_path / "ca.crt").read_bytes()
    assert not authority.renew(tmp_path, ["10.0.0.1"], NOW + timedelta(200))
    assert authority.renew(tmp_path, ["10.0.0.1"], NOW + timedelta(300))
    assert authority.renew(tmp_path, ["10.0.0.1"], NOW)  # the clock was wrong, and has been set back
    assert authority.renew(tmp_path, ["10.0.0.2"], NOW)
    (tmp_path / "server.pem").write_text("damaged")
    assert authority.renew(tmp_path, ["10.0.0.2"], NOW)
    assert shake_hands(tmp_path, "10.0.0.2") and (tmp_path / "ca.crt").read_bytes() == root


def test_a_damaged_authority_is_never_replaced_unasked(tmp_path):
    authority.renew(tmp_path, ["localhost"])
    (tmp_path / "issuer.pem").write_text("damaged")
    with pytest.raises(Refusal, match="authority_damaged"):
        authority.renew(tmp_path, ["localhost"])
