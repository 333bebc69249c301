"""The flag --certificate, and what is said about it."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, Interrupted
from hdgmodel.formats.outputs import CERTIFICATE

from .options import bounds_of, require_output


def add_certificate(parser: ArgumentParser, subject: str) -> None:
    parser.add_argument("--certificate", metavar="FILE", help=f"write a proof of {subject}, for `hdgmodel verify`")


def require_certificate_output(arguments: Namespace) -> None:
    path = arguments.certificate
    require_output(path, CERTIFICATE, arguments.game)
    if path is not None and Path(path).resolve() in (Path(other).resolve() for other in arguments.output):
        raise InputError(f"{path}: named for both the certificate and the result")


def certificate_remarks(arguments: Namespace, record: dict[str, Any] | None) -> list[str]:
    if record is None:
        return [] if arguments.certificate is None else ['No certificate was written: only a "none" has one.']
    if not record["written"]:
        return [f"No certificate was written: {record['reason']}. The answer above stands."]
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in bounds_of(arguments).items()]
    command = shlex.join(["hdgmodel", "verify", arguments.game, record["file"], *flags])
    remarks = [f"Wrote a certificate of {record['bytes']:,} bytes. To check it: {command}"]
    if "reason" in record:
        remarks.append(f"It proves only the lower bound {record['deviators']:,}: {record['reason']}.")
    return remarks


def was_interrupted(*records: dict[str, Any] | None) -> bool:
    return any(record and record.get("stopped_by") == Interrupted.cause for record in records)
