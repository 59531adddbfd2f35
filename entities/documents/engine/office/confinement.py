"""Has Linux itself keep a program from the server's files, with Landlock, and from the network, with seccomp."""

import ctypes
import errno
import os
import platform
import socket
import struct
import sys
from collections.abc import Iterable
from pathlib import Path

# From linux/landlock.h. These calls have the same numbers on every processor.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
ASK_VERSION, PATH_BENEATH = 1, 1
WRITE_FILE, READ_FILE, MOVE_BETWEEN_FOLDERS = 1 << 1, 1 << 2, 1 << 13
FIRST_WITH_MOVES = 2
# From linux/prctl.h, linux/seccomp.h and linux/filter.h.
SET_SECCOMP, NO_NEW_PRIVILEGES, BY_FILTER = 22, 38, 2
LOAD, SKIP_UNLESS_EQUAL, ANSWER = 0x20, 0x15, 0x06
CALL, FIRST_ARGUMENT = 0, 16
ALLOW, REFUSE = 0x7FFF0000, 0x00050000 | errno.EACCES
SOCKET_CALL = {"x86_64": 41, "aarch64": 198}


def is_offered() -> bool:
    return sys.platform == "linux" and platform.machine() in SOCKET_CALL and _landlock_version() > 0


def confine(readable: Iterable[Path], writable: Iterable[Path]) -> None:
    """This process and all that it starts, for good."""
    if is_offered():
        _control(NO_NEW_PRIVILEGES, 1, 0)
        _limit_files(readable, writable)
        _refuse_network()


def _landlock_version() -> int:
    return _call("syscall", CREATE_RULESET, None, 0, ASK_VERSION)


def _limit_files(readable: Iterable[Path], writable: Iterable[Path]) -> None:
    everything = READ_FILE | WRITE_FILE | (MOVE_BETWEEN_FOLDERS if _landlock_version() >= FIRST_WITH_MOVES else 0)
    ruleset = _checked(_call("syscall", CREATE_RULESET, struct.pack("=Q", everything), 8, 0))
    for path, rights in [*((path, READ_FILE) for path in readable), *((path, everything) for path in writable)]:
        if os.access(path, os.F_OK):
            opened = os.open(path, os.O_PATH)
            rule = struct.pack("=Qi", rights if path.is_dir() else rights & ~MOVE_BETWEEN_FOLDERS, opened)
            _checked(_call("syscall", ADD_RULE, ruleset, PATH_BENEATH, rule, 0))
            os.close(opened)
    _checked(_call("syscall", RESTRICT_SELF, ruleset, 0))
    os.close(ruleset)


def _refuse_network() -> None:
    """Landlock has rules for it only from Linux 6.7, and none for UDP. LibreOffice needs local sockets to start."""
    steps = [
        (LOAD, 0, 0, CALL),
        (SKIP_UNLESS_EQUAL, 0, 2, SOCKET_CALL[platform.machine()]),
        (LOAD, 0, 0, FIRST_ARGUMENT),
        (SKIP_UNLESS_EQUAL, 0, 1, socket.AF_UNIX),
        (ANSWER, 0, 0, ALLOW),
        (ANSWER, 0, 0, REFUSE),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("=HBBI", *step) for step in steps))
    _control(SET_SECCOMP, BY_FILTER, struct.pack("HP", len(steps), ctypes.addressof(code)))


def _control(option: int, first: int, second: int | bytes) -> None:
    _checked(_call("prctl", option, first, second, 0, 0))


def _call(function: str, *arguments: int | bytes | None) -> int:
    words = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    return int(ctypes.CDLL(None, use_errno=True)[function](*words))


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), "The kernel refused to confine a program")
    return result
