import pytest

import horwlib as hw
from tests.oracles import faces


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, name="data.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return faces(hw.read_complex(tmp_path / name, **options))

    return save_and_read
