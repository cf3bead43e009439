import pytest

from tests.monitoring.field.outings import Outing, Server


@pytest.fixture
def server(cast):
    running = Server()
    running.start()
    yield running
    running.stop()


@pytest.fixture
def outing(playwright, launch_options, tmp_path, server):
    phone = Outing(playwright, launch_options, tmp_path / "profile", server)
    yield phone
    phone.context.close()
    assert phone.faults == []
