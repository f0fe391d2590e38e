import pytest

from app.errors import InputError
from app.session.encoding import read_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(('name = "耳后"\n', name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "gbk")),
        ('unit = "°C"\nname = "Pressão"\n', "cp1252"),
        ('unit = "µV"\nname = "Größe"\n', "cp1252"),
        ('name = "Пульс на пальце левой руки"\n', "cp1251"),
    ],
)
def test_text_is_the_same_in_any_encoding(tmp_path, text, encoding):
    (tmp_path / "a.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_text(tmp_path / "a.toml") == text


def test_a_stray_western_byte_does_not_spoil_utf8(tmp_path):
    (tmp_path / "a").write_bytes("耳后 指部 心电 Zo".encode() + b"\xeb")
    assert read_text(tmp_path / "a") == "耳后 指部 心电 Zoë"


def test_unusable_files_are_named(tmp_path):
    (tmp_path / "binary").write_bytes(bytes(range(256)))
    (tmp_path / "large").write_bytes(b"a" * 2000)
    for name, message in {
        "binary": "not a text file",
        "large": "too large",
        "absent": "not exist",
        ".": "folder",
    }.items():
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name, max_bytes=1000)
