"""Ed25519 signatures of a package's manifest, which lists the hash of every other file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self, TypedDict

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from reports import package

ALGORITHM = "Ed25519"


class Signature(TypedDict):
    algorithm: str
    public_key: str  # 32 bytes, in hexadecimal
    signature: str  # 64 bytes, in hexadecimal


def key_fingerprint(public_key: str) -> str:
    return package.sha256(bytes.fromhex(public_key))


@dataclass(frozen=True)
class SigningKey:
    secret: bytes = field(repr=False)

    @classmethod
    def generate(cls) -> Self:
        return cls(Ed25519PrivateKey.generate().private_bytes_raw())

    @property
    def public_key(self) -> str:
        return Ed25519PrivateKey.from_private_bytes(self.secret).public_key().public_bytes_raw().hex()

    @property
    def fingerprint(self) -> str:
        return key_fingerprint(self.public_key)

    def sign(self, manifest: bytes) -> Signature:
        signature = Ed25519PrivateKey.from_private_bytes(self.secret).sign(manifest)
        return {"algorithm": ALGORITHM, "public_key": self.public_key, "signature": signature.hex()}


def signer(manifest: bytes, stated: Mapping[str, str]) -> str | None:
    """The fingerprint of the key that signed exactly this manifest."""
    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(stated["public_key"]))
        key.verify(bytes.fromhex(stated["signature"]), manifest)
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return None
    return key_fingerprint(stated["public_key"]) if stated.get("algorithm") == ALGORITHM else None
