import os

import pytest

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.reading import read_file
from fujiedit.formats.text import read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_and_line_ends(file_of, encoding, line_end):
    text = "0.1 ɕa\n0.2 声调\n"
    assert read_text(file_of("a", text.replace("\n", line_end).encode(encoding))) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Größe", "latin-1"),
        ("não há ação", "latin-1"),
        ("à", "latin-1"),
        ("l’été – déjà", "cp1252"),
        ("声调", "gbk"),
        ("你好", "gbk"),
        ("今天的天气真不错，我们一起去公园。", "gbk"),
        # These have the codes of Hangul syllables too.
        ("北京 大白菜 百合花 不错 黄河 报告 家里 工厂", "gbk"),
        ("오늘은 날씨가 정말 좋아서 우리는 함께 공원에 갑니다", "cp949"),
        ("Москва и Россия", "gbk"),
        ("こんにちは", "shift-jis"),
        ("東京の天気", "shift-jis"),
        ("příliš žluťoučký kůň", "cp1250"),
        ("Это очень хорошая запись, сказала Юлия", "cp1251"),
    ],
)
def test_code_pages_are_told_from_a_few_characters(file_of, text, encoding):
    assert read_text(file_of("a", f'text = "{text}"'.encode(encoding))) == f'text = "{text}"'


def test_an_encoding_that_cannot_be_told_is_asked_for(file_of):
    path = file_of("a", "мама мыла".encode("cp1251"))
    with pytest.raises(AmbiguousFileError) as caught:
        read_text(path)
    assert caught.value.option == "encoding"
    assert ("cp1251", "мама мыла") in caught.value.choices
    assert read_text(path, encoding="cp1251") == "мама мыла"


def test_a_likely_encoding_is_taken_with_a_warning(file_of):
    read = read_file(file_of("a.txt", "0\t1\tčas\n".encode("cp1250")))
    assert "may be cp1250 (čas)" in read.warnings[0]


def test_a_chosen_encoding_leaves_unicode_files_alone(file_of):
    assert read_text(file_of("a", "声调 café"), encoding="gbk") == "声调 café"
    assert read_text(file_of("b", "café"), encoding="latin-1") == "café"
    # These bytes are valid UTF-8 as well.
    assert read_text(file_of("c", "什么".encode("gbk")), encoding="gbk") == "什么"


def test_damaged_utf8_is_not_taken_for_a_code_page(file_of):
    with pytest.raises(FileError, match=r"line 2: .*utf-8"):
        read_text(file_of("a", "äöü ß é\n".encode() + b"\xff"))


def test_what_is_no_text_file_is_refused(file_of, tmp_path):
    large = file_of("large", "x")
    os.truncate(large, 10**8 + 1)
    causes = {
        large: "limit of 100 MB",
        file_of("empty", ""): "empty",
        file_of("binary", b"some text\n\0"): "line 2: there is binary",
        file_of("padded", "声调 and more".encode("gbk") + b"\0"): "line 1: there is binary",
        tmp_path: "folder",
        tmp_path / "absent": "no such file",
    }
    for path, cause in causes.items():
        with pytest.raises(FileError, match=cause):
            read_text(path)
