"""A file's bytes as text, whatever saved them."""

import codecs

from ...model.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(path: str, content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with one kind of line end and without a byte-order mark."""
    declared = encoding or _evident_encoding(content)
    try:
        text = content.decode(declared or "utf-8")
    except LookupError:
        raise InputError(f"--encoding: {encoding!r} is unknown. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if declared:
            raise InputError(f"{path}: this is not {declared} text. Set --encoding.") from None
        notes.append("The file is not UTF-8, and was read as Windows-1252 (--encoding).")
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{path}: line {line} has a zero byte, so this is not a text file. Save it as CSV."
        )
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of a digit or a Latin letter is zero.
    head = content[:400]
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and 0 not in others:
            return encoding
    return None
