"""System tests: /usr/bin/python3 -m pytest tests/system. Set CAPNOLAB_KEEP=1 to keep their recordings."""

from contextlib import closing

import pytest

pytest.register_assert_rewrite("lab", "networked")

from lab import Lab  # noqa: E402


@pytest.fixture
def lab():
    with closing(Lab()) as fresh:
        yield fresh


@pytest.fixture(scope="module")
def shared_lab():
    """For runs that several tests of a file look at."""
    with closing(Lab()) as fresh:
        yield fresh
