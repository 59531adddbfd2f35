"""An order in which the workers finish together."""

# Where the long tests are. Each group goes to one worker, so that its browser or servers start once.
SLOW_GROUPS = (("tests/access/", "tests/input/"), ("tests/commands/", "tests/agents/test_mcp.py", "tests/browser/"))


def slow_first(tests):
    """xdist deals each of two workers half of the list, and one that runs out takes from the end of the other's."""
    first, second = (
        [test for path in paths for test in tests if test.nodeid.startswith(path)] for paths in SLOW_GROUPS
    )
    slow = {*first, *second}
    quick = [test for test in tests if test not in slow]
    room = max(len(tests) // 2 - len(first), 0)
    return [*first, *quick[:room], *second, *quick[room:]]
