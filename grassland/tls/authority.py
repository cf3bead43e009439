"""The installation's certificate authority, and the server's certificate.

Phones install the root, `ca.crt`. Its key signs one issuer and is then discarded. Both are constrained to
private addresses and names, so a stolen data folder cannot vouch for a public site, even on a phone that
ignores the constraints of a root.
"""

import secrets
from collections.abc import Collection
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from grassland.storage import write_whole
from grassland.tls.addresses import PRIVATE_DOMAINS, PRIVATE_NETWORKS, as_address
from monitoring.methods.notes import Refusal, note

ROOT, ISSUER, SERVER = "ca.crt", "issuer.pem", "server.pem"
AUTHORITY_LIFE = timedelta(days=20 * 365)
SERVER_LIFE = timedelta(days=390)  # Apple's systems refuse long-lived certificates
RENEW_WITHIN = timedelta(days=120)
CLOCK_SLACK = timedelta(days=2)
PEM = serialization.Encoding.PEM


class Holder(NamedTuple):
    certificate: x509.Certificate
    key: ec.EllipticCurvePrivateKey

    def as_pem(self) -> bytes:
        key = self.key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        return key + self.certificate.public_bytes(PEM)


def read_holder(path: Path) -> Holder:
    """Raises ValueError if the file is damaged."""
    content = path.read_bytes()
    key = serialization.load_pem_private_key(content, None)
    if not isinstance(key, ec.EllipticCurvePrivateKey):
        raise ValueError("not our kind of key")
    return Holder(x509.load_pem_x509_certificates(content)[0], key)


def _issue(
    name: str, by: Holder | None, life: timedelta, now: datetime, *extensions: tuple[x509.ExtensionType, bool]
) -> Holder:
    key = ec.generate_private_key(ec.SECP256R1())
    subject, signer = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)]), by.key if by else key
    builder = x509.CertificateBuilder(
        issuer_name=by.certificate.subject if by else subject,
        subject_name=subject,
        public_key=key.public_key(),
        serial_number=x509.random_serial_number(),
    )
    builder = builder.not_valid_before(now - CLOCK_SLACK).not_valid_after(now + life)
    for extension, critical in (
        *extensions,
        (x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), False),
        (x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False),
        (x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), False),
    ):
        builder = builder.add_extension(extension, critical)
    return Holder(builder.sign(signer, hashes.SHA256()), key)


def _key_usage(authority: bool) -> x509.KeyUsage:
    unused = ("content_commitment", "key_encipherment", "data_encipherment", "key_agreement")
    return x509.KeyUsage(
        digital_signature=not authority,
        key_cert_sign=authority,
        crl_sign=authority,
        **dict.fromkeys((*unused, "encipher_only", "decipher_only"), False),
    )


def _authority(name: str, by: Holder | None, now: datetime) -> Holder:
    permitted = [*map(x509.DNSName, PRIVATE_DOMAINS), *map(x509.IPAddress, PRIVATE_NETWORKS)]
    return _issue(
        name,
        by,
        AUTHORITY_LIFE,
        now,
        (x509.BasicConstraints(ca=True, path_length=0 if by else 1), True),
        (_key_usage(authority=True), True),
        (x509.NameConstraints(permitted_subtrees=permitted, excluded_subtrees=None), True),
    )


def issuer(folder: Path, now: datetime) -> Holder:
    """Made on first use. One that phones may already trust is never replaced unasked."""
    if not (folder / ROOT).exists():
        folder.mkdir(mode=0o700, exist_ok=True)
        name = f"Grassland {secrets.token_hex(3)}"
        root = _authority(f"{name} local authority", None, now)
        write_whole(folder / ISSUER, _authority(f"{name} issuer", root, now).as_pem())
        write_whole(folder / ROOT, root.certificate.public_bytes(PEM))
    try:
        holder = read_holder(folder / ISSUER)
        holder.certificate.verify_directly_issued_by(root_certificate(folder))
    except (ValueError, FileNotFoundError):
        raise Refusal(note("serving.authority_damaged", folder=str(folder))) from None
    return holder


def root_certificate(folder: Path) -> x509.Certificate:
    return x509.load_pem_x509_certificate((folder / ROOT).read_bytes())


def fingerprint(certificate: x509.Certificate) -> str:
    """SHA-256, as phones show it."""
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def server_certificate(by: Holder, hosts: Collection[str], now: datetime) -> bytes:
    """Its key and its chain, in one PEM file."""
    names = [x509.IPAddress(ip) if (ip := as_address(host)) else x509.DNSName(host) for host in sorted(hosts)]
    server = _issue(
        "Grassland server",
        by,
        SERVER_LIFE,
        now,
        (x509.BasicConstraints(ca=False, path_length=None), True),
        (_key_usage(authority=False), True),
        (x509.SubjectAlternativeName(names), False),
    )
    return server.as_pem() + by.certificate.public_bytes(PEM)


def hosts_of(certificate: x509.Certificate) -> set[str]:
    try:
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except x509.ExtensionNotFound:
        return set()
    return {str(name.value) for name in names if isinstance(name, x509.DNSName | x509.IPAddress)}


def _still_serves(path: Path, by: Holder, hosts: Collection[str], now: datetime) -> bool:
    try:
        certificate = read_holder(path).certificate
        certificate.verify_directly_issued_by(by.certificate)
    except (ValueError, FileNotFoundError):
        return False
    in_time = certificate.not_valid_before_utc <= now < certificate.not_valid_after_utc - RENEW_WITHIN
    return in_time and hosts_of(certificate) == set(hosts)


def renew(folder: Path, hosts: Collection[str], now: datetime | None = None) -> bool:
    """See that `SERVER` is a certificate for these hosts, with time to run. Returns whether it is a new one."""
    now = now or datetime.now(UTC)
    by = issuer(folder, now)
    if _still_serves(folder / SERVER, by, hosts, now):
        return False
    write_whole(folder / SERVER, server_certificate(by, hosts, now))
    return True
