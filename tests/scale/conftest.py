import pytest

from tests.scale.stores import Relay
from tests.virtuoso import PASSWORD
from unioncat.store.remote import PASSWORD_VARIABLE


@pytest.fixture(scope="module")
def relay(virtuoso):
    with pytest.MonkeyPatch.context() as patch, Relay(virtuoso.port) as relay:
        patch.setenv(PASSWORD_VARIABLE, PASSWORD)
        yield relay
