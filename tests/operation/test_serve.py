import socket

import pytest

from grassland.commands import serve


@pytest.mark.parametrize(
    ("system", "words"), [("zh_CN.UTF-8", "端口已被其他程序占用"), ("C", "another program")]
)
def test_a_taken_port_is_explained_in_the_systems_language(monkeypatch, capsys, system, words):
    monkeypatch.setenv("LC_ALL", system)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert serve.main(["--port", str(port)]) == 1
    said = capsys.readouterr().err
    assert words in said and f"127.0.0.1:{port}" in said


def test_an_impossible_port_is_explained(monkeypatch, capsys):
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")
    assert serve.main(["--port", "80000"]) == 1
    assert "0～65535" in capsys.readouterr().err
