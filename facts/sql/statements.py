"""Where a statement ends. The body of a trigger or a procedure is part of it, with any INSERT inside."""

import re

from .opening import CUT_OFF
from .scanner import BREAK, END, ENDS, EOF, Scanner, Token, key_set

STARTERS = key_set("INSERT CREATE COPY ALTER DROP UPDATE DELETE TRUNCATE MERGE BULK USE EXEC EXECUTE COMMIT")
"""Words that begin a statement even if the one before has no semicolon."""
_CONTINUED = key_set(
    "GRANT DENY REVOKE THEN ON FOR AFTER OF BEFORE OR BULK DO KEY AS TO WITH ALSO INSTEAD , . ="
)
_ROUTINES = key_set("PROCEDURE PROC FUNCTION TRIGGER PACKAGE EVENT RULE")
_OTHER_OBJECTS = key_set(
    "TABLE INDEX VIEW SEQUENCE DATABASE SCHEMA TYPE USER ROLE EXTENSION DOMAIN POLICY SYNONYM"
)
_STEERING = key_set("IF FOR FORALL WHILE LOOP CASE EXCEPTION GOTO RETURN RAISE RAISE_APPLICATION_ERROR <")
_DO_BODY = re.compile(r"(\$\w*\$)(\s*)BEGIN\b(.*)\bEND\b([\s;]*)\1", re.IGNORECASE | re.DOTALL)
# No statement that we look into is longer; of the others, the start is enough.
_TOKENS_KEPT = 100_000


def object_of(tokens: list[Token]) -> tuple[str, int]:
    """What a CREATE, ALTER or DROP is about, and the position after that word."""
    for at, token in enumerate(tokens[:16]):
        if token.key in _ROUTINES or token.key in _OTHER_OBJECTS:
            return token.key, at + 1
    return "", 1


def take_statement(scanner: Scanner) -> list[Token]:
    tokens = [scanner.take()]
    verb, dialect = tokens[0].key, scanner.dialect.name
    if verb == "CREATE" or (verb == "ALTER" and dialect == "sqlserver"):
        while len(tokens) < 16 and not object_of(tokens)[0] and scanner.peek().key not in ("(", *ENDS):
            if _begins_another(scanner, tokens[-1]):
                break
            tokens.append(scanner.take())
        kind = object_of(tokens)[0]
        if kind in _ROUTINES or (kind, dialect) == ("TYPE", "oracle"):
            return _routine(scanner, tokens)
    return rest_of_statement(scanner, tokens)


def take_in_block(scanner: Scanner) -> list[Token]:
    """In a block of PL/SQL: a plain statement or, from the first that steers the flow, all the rest."""
    tokens = [scanner.take()]
    if tokens[0].key == "DECLARE":
        while scanner.peek().key not in ("BEGIN", BREAK, EOF, *_ROUTINES):
            scanner.take()
        if scanner.accept("BEGIN"):
            return tokens
    elif tokens[0].key == "BEGIN":
        return tokens
    elif tokens[0].key not in _STEERING:
        return rest_of_statement(scanner, tokens)
    return _routine(scanner, [tokens[0]._replace(key="DECLARE")])


def plain_body(tokens: list[Token]) -> str | None:
    """The statements of PostgreSQL's DO $$ BEGIN … END $$, if they are all inserts."""
    body = _DO_BODY.fullmatch(tokens[1].text) if len(tokens) > 1 and tokens[0].key == "DO" else None
    statements = re.sub(r"--[^\n]*|'[^']*'", "", body[3] if body else "").split(";")
    if (
        body
        and len(statements) > 1
        and all(re.match(r"\s*(?:INSERT\b|\Z)", each, re.IGNORECASE) for each in statements)
    ):
        return "\n" * body[2].count("\n") + body[3] + "\n" * body[4].count("\n")
    return None


def rest_of_statement(scanner: Scanner, tokens: list[Token]) -> list[Token]:
    """Read up to the statement's end, which is left to be taken."""
    depth, line, start = 0, scanner.line, scanner.offset
    previous = tokens[-1] if tokens else None
    while True:
        key = scanner.peek().key
        if key in ENDS and depth > 0:
            remedy = CUT_OFF if key == EOF else scanner.remedy
            raise scanner.error("A bracket in this statement is never closed", remedy, line)
        if key in ENDS or (depth <= 0 and previous and _begins_another(scanner, previous)):
            return tokens
        depth += (key == "(") - (key == ")")
        previous = _keep(scanner, tokens, start)


def _begins_another(scanner: Scanner, previous: Token) -> bool:
    token = scanner.peek()
    if scanner.dialect.name == "sqlserver":
        switched_on = previous.key == "ON" and (token.begins_line or token.key == "INSERT")
        starts = token.key in STARTERS or (token.key in ("SET", "PRINT", "IF") and token.begins_line)
        return starts and (switched_on or previous.key not in _CONTINUED)
    starts = token.begins_line and token.key in ("INSERT", "CREATE", "COPY")
    return starts and (previous.key == "ON" or previous.key not in _CONTINUED)


def _keep(scanner: Scanner, tokens: list[Token], start: int) -> Token:
    token = scanner.take()
    if len(tokens) < _TOKENS_KEPT and scanner.offset - start < 100 * _TOKENS_KEPT:
        tokens.append(token)
    return token


def _routine(scanner: Scanner, tokens: list[Token]) -> list[Token]:
    """It ends at a break where the dialect has them, and else at the semicolon after its last END."""
    to_break = scanner.dialect.name in ("sqlserver", "oracle") or scanner.delimiter != ";"
    depth, previous, start = 0, "", scanner.offset
    while (key := scanner.peek().key) not in (BREAK, EOF) and (key != END or depth > 0 or to_break):
        _keep(scanner, tokens, start)
        depth += (key == "(") - (key == ")")
        if key == "BEGIN" and previous not in (".", ",", "(", "OF", "SET"):
            depth += scanner.peek().key not in ("TRAN", "TRANSACTION", "TRY", "CATCH")
        elif key == "END" and previous in (END, "BEGIN", "ATOMIC"):
            depth -= scanner.peek().key not in ("IF", "LOOP", "WHILE", "REPEAT", "CASE", "TRY", "CATCH")
        previous = key
    swallowed_rows = to_break and any(token.key == "INSERT" for token in tokens[1:] if token.begins_line)
    if key == EOF and (swallowed_rows or (depth > 0 and not to_break)):
        ending = {"sqlserver": "a line GO", "oracle": "a line with a slash"}.get(scanner.dialect.name, "END")
        cause = "The routine that begins here runs to the end of the file, and may hide rows"
        raise scanner.error(cause, f"Close it with {ending}. {CUT_OFF}", tokens[0].line)
    return tokens
