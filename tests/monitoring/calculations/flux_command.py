"""`grassland calc flux` as a fixture. Bytes among its arguments become files."""

import json

import pytest

from grassland.cli import main


@pytest.fixture(name="calc")
def calc_flux(capsys, tmp_path):
    def run(*arguments, fails=False):
        words = []
        for at, argument in enumerate(arguments):
            if isinstance(argument, bytes):
                (path := tmp_path / f"{at}.csv").write_bytes(argument)
                argument = path
            words.append(str(argument))
        code = main(["calc", "flux", *words, "--json", "--lang", "en"])
        out, err = capsys.readouterr()
        assert code == int(fails), err
        return err if fails else json.loads(out)

    return run
