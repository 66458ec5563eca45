"""The pytest plugin of hetcdc-exact: three fixtures and one option.

pytest loads this module in every project of the environment. So it stands outside the package, imports
nothing of it until a test asks for a fixture, and writes no files.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from types import ModuleType

    from hetcdc_exact.testing import Configuration


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("hetcdc-exact").addoption(
        "--hetcdc-case",
        metavar="M[:W]",
        help="run conformance suites on this one configuration, such as 1/2,2/3:1/4,3/4",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "hetcdc_case" not in metafunc.fixturenames:
        return
    for marker in metafunc.definition.iter_markers("parametrize"):
        names = marker.args[0] if marker.args else marker.kwargs["argnames"]
        if "hetcdc_case" in (names.replace(",", " ").split() if isinstance(names, str) else names):
            return  # The test has chosen its own cases.
    from hetcdc_exact.testing import CASES

    metafunc.parametrize("hetcdc_case", list(CASES), indirect=True)


@pytest.fixture
def hetcdc_case(request: pytest.FixtureRequest) -> Configuration:
    """Each named configuration in turn (`hetcdc_exact.testing.CASES`), with `.m` and `.w`."""
    from hetcdc_exact.testing import CASES

    return CASES[request.param]


@pytest.fixture(scope="session")
def hetcdc_example() -> Configuration:
    """The four-node example of Xu and Tao's Section III-A, with `.m`, `.w`, `.files` and `.functions`."""
    from hetcdc_exact.testing import CASES

    return CASES["paper-example"]


@pytest.fixture(scope="session")
def hetcdc_oracle() -> ModuleType:
    """The module `hetcdc_exact.testing`, for `hetcdc_oracle.assert_load(actual, m, w)` and the like."""
    from hetcdc_exact import testing

    return testing
