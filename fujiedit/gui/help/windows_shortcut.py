"""Writing a shortcut through the shell's own interfaces, since Qt can give one only a target."""

import ctypes
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from ctypes import c_void_p, c_wchar_p
from pathlib import Path
from uuid import UUID

# The taskbar shows a window under the shortcut that has the same AppUserModelID. A build needs
# none, because it has a program file of its own.
APP_ID = "" if getattr(sys, "frozen", False) else "fujiedit"

# The class, the interfaces and the property's key, as the Windows SDK defines them.
_SHELL_LINK = UUID("00021401-0000-0000-c000-000000000046").bytes_le
_I_SHELL_LINK_W = UUID("000214f9-0000-0000-c000-000000000046").bytes_le
_I_PERSIST_FILE = UUID("0000010b-0000-0000-c000-000000000046").bytes_le
_I_PROPERTY_STORE = UUID("886d8eeb-8cf2-4446-8d02-cdba1dbdcf99").bytes_le
_APP_ID_KEY = UUID("9f4c2855-9f79-4b39-a8d0-e1d42de1d5f3").bytes_le + (5).to_bytes(4, "little")
_IN_THIS_PROCESS = 1
_WIDE_TEXT = 31
# Each method's place in the table of its interface.
_QUERY_INTERFACE, _RELEASE = 0, 2
_SET_WORKING_DIRECTORY, _SET_ARGUMENTS, _SET_ICON_LOCATION, _SET_PATH = 9, 11, 17, 20
_SET_VALUE, _COMMIT = 6, 7
_SAVE = 6


class _TextProperty(ctypes.Structure):
    """A PROPVARIANT that holds text."""

    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("text", c_wchar_p),
        ("unused", c_void_p),
    )


if sys.platform == "win32":

    def write_shortcut(path: Path, command: Sequence[str], icon: Path) -> None:
        """Write a .lnk file that runs the command, or raise OSError."""
        link, properties, file = c_void_p(), c_void_p(), c_void_p()
        with ExitStack() as releases:
            ctypes.oledll.ole32.CoInitialize(None)
            releases.callback(ctypes.windll.ole32.CoUninitialize)
            ctypes.oledll.ole32.CoCreateInstance(
                _SHELL_LINK, None, _IN_THIS_PROCESS, _I_SHELL_LINK_W, ctypes.byref(link)
            )
            releases.callback(_call, link, _RELEASE)
            for name, interface in ((_I_PROPERTY_STORE, properties), (_I_PERSIST_FILE, file)):
                _call(link, _QUERY_INTERFACE, name, ctypes.byref(interface))
                releases.callback(_call, interface, _RELEASE)
            _call(link, _SET_PATH, command[0])
            _call(link, _SET_ARGUMENTS, subprocess.list2cmdline(command[1:]))
            _call(link, _SET_WORKING_DIRECTORY, str(Path.home()))
            _call(link, _SET_ICON_LOCATION, str(icon), 0)
            if APP_ID:
                value = _TextProperty(kind=_WIDE_TEXT, text=APP_ID)
                _call(properties, _SET_VALUE, _APP_ID_KEY, ctypes.byref(value))
                _call(properties, _COMMIT)
            _call(file, _SAVE, str(path), 1)

    def _call(interface: c_void_p, method: int, *arguments: object) -> None:
        table = ctypes.cast(interface, ctypes.POINTER(ctypes.POINTER(c_void_p)))[0]
        types = [c_wchar_p if isinstance(each, str) else c_void_p for each in arguments]
        ctypes.WINFUNCTYPE(ctypes.HRESULT, c_void_p, *types)(table[method])(interface, *arguments)

else:

    def write_shortcut(path: Path, command: Sequence[str], icon: Path) -> None:
        raise OSError("only Windows has shortcuts")
