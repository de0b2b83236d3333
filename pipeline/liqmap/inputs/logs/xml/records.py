"""The records of exchange XML, as text."""

from collections.abc import Collection, Iterable

from lxml import etree

# From this many records up, a pass over the document for each column is quicker than a look into each record.
_MANY = 6


class Records:
    """The elements with these tags, found in one pass over the document."""

    def __init__(self, root: etree._Element, tags: Collection[str]) -> None:
        self._root = root
        self.elements: dict[str, list[etree._Element]] = {tag: [] for tag in tags}
        for element in root.iter(*tags):
            self.elements[element.tag].append(element)

    def first(self, tag: str, *children: str) -> dict[str, str]:
        """The stripped text of these children of the first element `tag`; "" where there is none."""
        texts = {child.tag: child.text for element in self.elements[tag][:1] for child in element}
        return {child: (texts.get(child) or "").strip() for child in children}

    def columns(self, tag: str, *endings: str) -> list[list[str]]:
        """For each ending, the unstripped text of the child `tag`_`ending` of each element `tag`, or ""."""
        elements = self.elements[tag]
        children = [f"{tag}_{ending}" for ending in endings]
        if len(elements) >= _MANY:
            columns = [
                [child.text or "" for child in self._root.iter(name)] or [""] * len(elements)
                for name in children
            ]
            if all(len(column) == len(elements) for column in columns):
                return columns
        records = [{child.tag: child.text for child in element} for element in elements]
        return [[record.get(name) or "" for record in records] for name in children]

    def rows(self, tag: str, *endings: str) -> Iterable[tuple[str, ...]]:
        return zip(*self.columns(tag, *endings), strict=True) if self.elements[tag] else ()
