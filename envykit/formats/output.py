"""Output files appear whole or not at all."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

from envykit.errors import InputError


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    target = Path(path)
    draft = None
    try:
        data = content.encode("utf-8") if isinstance(content, str) else content
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe must not be replaced
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        draft.write_bytes(data)
        draft.replace(target)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write it: {cause}", file=str(path)) from None
    finally:
        if draft is not None:
            with contextlib.suppress(OSError):
                draft.unlink()
