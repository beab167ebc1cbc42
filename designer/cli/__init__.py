"""The `sigdesign` command: thin shells on the library's studies."""

from designer.cli.endings import main

__all__ = ["main"]
