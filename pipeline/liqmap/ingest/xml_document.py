"""XML parsed safely, whatever its encoding, and handed to the reader for its root element."""

import re
from collections.abc import Iterator

from lxml import etree

from liqmap.decoding import UNREADABLE, decode
from liqmap.findings import Finding, SetAside
from liqmap.ingest import boring_xml, lab_xml
from liqmap.ingest.documents import Document
from liqmap.ingest.reading import Item, ReadOptions

_READERS = {
    "ボーリング情報": boring_xml.read,
    "SOILTESTLIST": lab_xml.read_list,
    "土の粒度試験データシート情報": lab_xml.read_grain_size_sheet,
}
_DECLARATION = re.compile(r"\s*(<\?xml[^>]*\?>)?")
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_BARE_AMPERSAND = re.compile(r"&(?!(amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")


def read(document: Document, data: bytes, options: ReadOptions) -> Iterator[Item]:
    text = decode(data)
    root = _parse(text)
    reader = _READERS.get(root.tag)
    if reader is None:
        yield Finding(document.source, None, "warning" if document.named else "info", "not_a_log")
        return
    if UNREADABLE in text:
        yield Finding(document.source, None, "warning", "unreadable_characters")
    yield from reader(root, document.source)


def _parse(text: str) -> etree._Element:
    if "<!ENTITY" in text:
        raise SetAside("xml_entities")
    declaration = _DECLARATION.match(text)
    body = text[declaration.end() :] if declaration else text
    # Never `recover=True`: it drops records in silence.
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(body, parser)
    except etree.XMLSyntaxError:
        # Hand-edited remarks bring a bare & or a DOS end-of-file mark. Mending those loses nothing.
        try:
            root = etree.fromstring(_BARE_AMPERSAND.sub("&amp;", _CONTROL_CHARACTERS.sub("", body)), parser)
        except etree.XMLSyntaxError as error:
            # The parser's own message may quote the file, and with it someone's name.
            raise SetAside("broken_xml", line=error.lineno) from None
    if root.tag.startswith("{"):
        for element in root.iter(etree.Element):
            element.tag = etree.QName(element).localname
    return root
