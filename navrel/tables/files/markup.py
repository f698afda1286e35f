"""One pass over a part of a zipped workbook, whose XML may be too large to hold as a tree."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]

_BLOCK_BYTES = 2**20


class MarkupWalk(ABC):
    """Calls `start` for each element, and keeps an element's text only on request."""

    def __init__(self) -> None:
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self.start

    @abstractmethod
    def start(self, tag: str, attributes: Attributes) -> None:
        """Take note of an element that has just opened."""

    def keep_text(self, take: Callable[[str], object], until: str = "") -> None:
        """Hand to `take` the text from here to the closing tag `until`, or else to the next."""
        pieces: list[str] = []

        def end(tag: str) -> None:
            if until and tag != until:
                pieces.append(" ")
                return
            self._parser.CharacterDataHandler = None
            self._parser.EndElementHandler = None
            take("".join(pieces))

        self._parser.CharacterDataHandler = pieces.append
        self._parser.EndElementHandler = end

    def walk(self, archive: ZipFile, part: str) -> None:
        with archive.open(part) as stream:
            while block := stream.read(_BLOCK_BYTES):
                self._parser.Parse(block)
