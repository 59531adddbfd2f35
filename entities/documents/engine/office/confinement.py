"""Has Linux itself keep a program from the server's files and from the network, where the kernel offers Landlock."""

import ctypes
import os
import struct
import sys
from collections.abc import Iterable
from pathlib import Path

# From linux/landlock.h and linux/prctl.h. These calls have the same numbers on x86 and ARM.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
ASK_VERSION, PATH_BENEATH, NO_NEW_PRIVILEGES = 1, 1, 38
WRITE_FILE, READ_FILE, MOVE_BETWEEN_FOLDERS = 1 << 1, 1 << 2, 1 << 13
BIND_AND_CONNECT_TCP = 0b11
FIRST_WITH_MOVES, FIRST_WITH_NETWORK = 2, 4


def version() -> int:
    """0 without Landlock."""
    return max(0, _call(CREATE_RULESET, None, 0, ASK_VERSION)) if sys.platform == "linux" else 0


def confine(readable: Iterable[Path], writable: Iterable[Path]) -> None:
    """This process and all that it starts, for good."""
    if not (offered := version()):
        return
    everything = READ_FILE | WRITE_FILE | (MOVE_BETWEEN_FOLDERS if offered >= FIRST_WITH_MOVES else 0)
    handled = struct.pack("=QQ", everything, BIND_AND_CONNECT_TCP if offered >= FIRST_WITH_NETWORK else 0)
    ruleset = _checked(_call(CREATE_RULESET, handled, len(handled), 0))
    for path, rights in [*((path, READ_FILE) for path in readable), *((path, everything) for path in writable)]:
        if os.access(path, os.F_OK):
            opened = os.open(path, os.O_PATH)
            allowed = rights if path.is_dir() else rights & ~MOVE_BETWEEN_FOLDERS
            _checked(_call(ADD_RULE, ruleset, PATH_BENEATH, struct.pack("=Qi", allowed, opened), 0))
            os.close(opened)
    _checked(ctypes.CDLL(None, use_errno=True).prctl(*map(ctypes.c_ulong, (NO_NEW_PRIVILEGES, 1, 0, 0, 0))))
    _checked(_call(RESTRICT_SELF, ruleset, 0))
    os.close(ruleset)


def _call(*arguments: int | bytes | None) -> int:
    words = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    return int(ctypes.CDLL(None, use_errno=True).syscall(*words))


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), "Landlock refused")
    return result
