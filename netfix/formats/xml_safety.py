"""XML is parsed by expat, which fetches nothing. Entities are refused, since they can hide text or explode."""

from xml.parsers import expat

from netfix.base.errors import Place


def safe_parser(place: Place, encoding: str | None = None) -> expat.XMLParserType:
    parser = expat.ParserCreate(encoding)

    def refuse(*details: object) -> None:
        where = place._replace(line=parser.CurrentLineNumber) if place.sheet is None else place
        raise where.refusal("the XML defines or uses entities of its own", "export the file again without a DOCTYPE")

    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    return parser
