"""Starts the window, or says why this computer cannot show one."""

import os
import sys
from pathlib import Path

from desktop_app import system_libraries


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
        _complain_without_qt(_advice() or f"The window needs a system library that is missing: {error}")
        return 1
    # Without its plugin for the screen, Qt would abort.
    if not _screen_plugin_loads() and (advice := _advice()):
        _complain_without_qt(advice)
        return 1
    return application.run(location, sample, search_only)


def _advice() -> str:
    missing = system_libraries.missing_for_qt()
    return system_libraries.advice(missing, "open its window") if missing else ""


def _screen_plugin_loads() -> bool:
    usable = [
        name
        for name, variable in (("xcb", "DISPLAY"), ("wayland", "WAYLAND_DISPLAY"))
        if os.environ.get(variable)
    ]
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")
    if sys.platform != "linux" or not set(chosen) <= {"", "xcb", "wayland"}:
        return True
    plugins = Path(sys.modules["PySide6"].__path__[0], "Qt", "plugins", "platforms")
    return any(
        system_libraries.loads(str(plugins / f"libq{name}.so"))
        for name in usable
        if chosen == [""] or name in chosen
    )


def _has_screen() -> bool:
    if sys.platform == "linux":
        return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return True


def _complain_without_qt(text: str) -> None:
    print(text, file=sys.stderr)
    if sys.platform == "win32":  # Started from the Start menu, it has no standard error.
        from ctypes import windll  # noqa: PLC0415

        windll.user32.MessageBoxW(None, text, "Notchcard", 0x10)
