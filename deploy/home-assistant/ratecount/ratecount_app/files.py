"""Files that only root, and at most one other user, can read."""

import os
import secrets
import shutil
import subprocess
from pathlib import Path


def protect(path: Path, reader: str = "root") -> None:
    """Also call it for files from an earlier start, since a restored backup may have lost their owners."""
    shutil.chown(path, "root", reader)
    path.chmod(0o600 if reader == "root" else 0o640)


def write_private(path: Path, text: str, reader: str = "root") -> None:
    """A crash leaves either the old file or the new one."""
    draft = path.with_name(path.name + ".new")
    with open(draft, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    protect(draft, reader)
    draft.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    os.fsync(folder)
    os.close(folder)


def kept_secret(path: Path) -> str:
    """64 hexadecimal digits, made at the first start."""
    if not path.exists():
        write_private(path, secrets.token_hex(32) + "\n")
    protect(path)
    return path.read_text().strip()


def give_folder(path: Path, user: str) -> None:
    """Users' numbers may differ from those in a backup or an older image."""
    path.mkdir(exist_ok=True)
    path.chmod(0o700)
    subprocess.run(["chown", "-R", "--no-dereference", f"{user}:", path], check=True)
