"""Starts the window, or says why this computer cannot show one."""

import os
import sys


def open_window(location: str | None, sample: bool, search_only: bool) -> int:
    if not _has_screen():
        print(
            "There is no screen to open a window on. For the commands, see notchcard --help.", file=sys.stderr
        )
        return 1
    try:
        # Qt may lack a library, and the commands run without it.
        from desktop_app.window import application  # noqa: PLC0415
    except ImportError as error:
        _complain_without_qt(f"The window needs a system library that is missing: {error}")
        return 1
    return application.run(location, sample, search_only)


def _has_screen() -> bool:
    if sys.platform == "linux":
        return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return True


def _complain_without_qt(text: str) -> None:
    print(text, file=sys.stderr)
    if sys.platform == "win32":  # Started from the Start menu, it has no standard error.
        from ctypes import windll  # noqa: PLC0415

        windll.user32.MessageBoxW(None, text, "Notchcard", 0x10)
