"""Files that only root, and at most one other user, can read."""

import os
import secrets
import shutil
import subprocess
from pathlib import Path


def write_private(path: Path, text: str, reader: str = "root") -> None:
    """A crash leaves either the old file or the new one."""
    draft = path.with_name(path.name + ".new")
    with open(draft, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    shutil.chown(draft, "root", reader)
    draft.chmod(0o600 if reader == "root" else 0o640)
    draft.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    os.fsync(folder)
    os.close(folder)


def kept_secret(path: Path) -> str:
    """64 hexadecimal digits, made at the first start. A restored backup may have lost the file's mode."""
    secret = path.read_text().strip() if path.exists() else secrets.token_hex(32)
    write_private(path, secret + "\n")
    return secret


def give_folder(path: Path, user: str) -> None:
    """Users' numbers may differ from those in a backup or an older image."""
    path.mkdir(exist_ok=True)
    path.chmod(0o700)
    subprocess.run(["chown", "-R", "--no-dereference", f"{user}:", path], check=True)
