"""Tests marked `slow` run with --all, or when their file is named."""


def left_out(config, tests):
    if config.getoption("all"):
        return []
    named = {(config.invocation_params.dir / argument.partition("::")[0]).resolve() for argument in config.args}
    return [test for test in tests if test.get_closest_marker("slow") and test.path.resolve() not in named]
