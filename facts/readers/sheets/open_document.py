"""The survey of an .ods package, where a few bytes can repeat a row or a cell a million times."""

from contextlib import suppress
from pathlib import Path
from xml.parsers import expat
from zipfile import ZipFile

from .survey import Merged, Survey


def survey_ods(package: ZipFile, path: Path) -> dict[str, Survey]:
    surveys: dict[str, Survey] = {}
    survey, rows, columns = Survey(str(path)), range(0), range(0)

    def start(tag: str, given: dict[str, str]) -> None:
        nonlocal survey, rows, columns
        if tag == "table:table":
            name, rows = given.get("table:name", ""), range(0)
            survey = surveys[name] = Survey(f"{path}[{name}]")
        elif tag == "table:table-row":
            rows, columns = _next(rows, given.get("table:number-rows-repeated")), range(0)
            survey.hidden += [rows] * (given.get("table:visibility", "visible") != "visible")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = _next(columns, given.get("table:number-columns-repeated"))
            _add_cell(survey, rows, columns, given)
        elif tag == "text:s":
            count(int(given.get("text:c", 1)))

    def count(characters: int) -> None:
        survey.characters += characters * len(rows) * len(columns)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start, lambda text: count(len(text.strip()))
    with package.open("content.xml") as stream, suppress(expat.ExpatError):  # calamine says why, if encrypted
        parser.ParseFile(stream)
    return surveys


def _next(before: range, repeats: str | None) -> range:
    return range(before.stop, before.stop + max(1, int(repeats or 1)))


def _add_cell(survey: Survey, rows: range, columns: range, given: dict[str, str]) -> None:
    down, across = (int(given.get(f"table:number-{each}-spanned", 1)) - 1 for each in ("rows", "columns"))
    if down or across:
        survey.merged.append(Merged(rows[0], columns[0], rows[0] + down, columns[0] + across))
    valued = "office:value-type" in given or "office:value" in given
    if valued or "table:formula" in given:
        characters = len(given.get("office:string-value", "")) * len(rows) * len(columns)
        survey.add(rows[-1], columns[-1], characters)
    if given.get("calcext:value-type") == "error" or "gnm:error-value" in given:
        survey.refuse_vast()
        for down in rows:
            for across in columns:
                survey.add_error(down, across, "#ERROR!")
