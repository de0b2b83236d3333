"""XML parsed safely, whatever its encoding, and handed to the reader for its root element."""

import re
from collections.abc import Iterator

from lxml import etree

from liqmap.base.decoding import decode
from liqmap.base.findings import Finding, SetAside
from liqmap.inputs.files.documents import Document
from liqmap.inputs.logs.reader import Item, ReadOptions
from liqmap.inputs.logs.xml import boring_xml, lab_xml

_READERS = {
    "ボーリング情報": boring_xml.read,
    "SOILTESTLIST": lab_xml.read_list,
    "土の粒度試験データシート情報": lab_xml.read_grain_size_sheet,
}
_DECLARATION = re.compile(r"\s*(<\?xml[^>]*\?>)?")
_UTF8_START = re.compile(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*\?>)?(?=\s*<[^\0])")
_ROOT = re.compile(r"<(?:\w+:)?(\w+)[\s>]")
_COMMENT = re.compile(r"<!--.*?(-->|$)", re.DOTALL)
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_BARE_AMPERSAND = re.compile(r"&(?!(amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")


def read(document: Document, data: bytes, options: ReadOptions) -> Iterator[Item]:
    root = _parse_clean_utf8(data)
    if root is None:
        text = decode(data)
        # A delivery's other files are of no use here, whatever state they are in.
        start = _ROOT.search(_COMMENT.sub("", text[:5000]))
        if start and start[1] not in _READERS and "調査基本情報" not in text:
            yield _not_a_log(document)
            return
        root = _parse(text)
    if root.tag.startswith("{"):
        for element in root.iter(etree.Element):
            element.tag = etree.QName(element).localname
    if reader := _READERS.get(root.tag):
        yield from reader(root, document.source)
    else:
        yield _not_a_log(document)


def _not_a_log(document: Document) -> Finding:
    meant_as_log = document.named or re.search(r"BED\d+\.XML$", document.source, re.IGNORECASE)
    return Finding(document.source, None, "warning" if meant_as_log else "info", "not_a_log")


def _parse_clean_utf8(data: bytes) -> etree._Element | None:
    """Most logs are sound UTF-8, which parses twice as fast from its bytes. None for any other."""
    start = _UTF8_START.match(data)
    # Entities are declared in brackets, and one byte is far quicker to look for than a word.
    if not start or (b"[" in data and b"<!ENTITY" in data):
        return None
    try:
        return _tree(data[start.end() :])
    except etree.XMLSyntaxError:
        return None


def _parse(text: str) -> etree._Element:
    if "<!ENTITY" in text:
        raise SetAside("xml_entities")
    declaration = _DECLARATION.match(text)
    body = text[declaration.end() :] if declaration else text
    try:
        return _tree(body.encode())
    except etree.XMLSyntaxError:
        # Hand-edited remarks bring a bare & or a DOS end-of-file mark. Mending those loses nothing.
        try:
            return _tree(_BARE_AMPERSAND.sub("&amp;", _CONTROL_CHARACTERS.sub("", body)).encode())
        except etree.XMLSyntaxError as error:
            # The parser's own message may quote the file, and with it someone's name.
            raise SetAside("broken_xml", line=error.lineno) from None


def _tree(utf8: bytes) -> etree._Element:
    # Never `recover=True`: it drops records in silence.
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    root = etree.fromstring(utf8, parser)
    if parser.error_log:  # an undeclared entity is only a warning, and would cut its element's text short
        etree.strip_elements(root, etree.Entity, with_tail=False)
    return root
