import pytest

pytest.register_assert_rewrite("tests.support", "tests.access", "tests.browser.visitor")
