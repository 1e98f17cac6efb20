"""The words that a statement can begin with. Any other means a damaged file, whose rows would be lost."""

import re
from collections.abc import Iterator

from .catalog import Path
from .phrases import keys, path_at
from .scanner import Token, key_set, spelt

VERBS = key_set(
    "ABORT ADD ANALYZE ATTACH AUDIT BACKUP BEGIN CALL CHANGE CHECKPOINT CLOSE CLUSTER COMMENT DBCC "
    "DEALLOCATE DECLARE DENY DESCRIBE DETACH DISABLE DISCARD DO ELSE ENABLE END EXPLAIN FLUSH GRANT IF "
    "IMPORT INSTALL LOAD LOCK NOAUDIT OPTIMIZE PRAGMA PREPARE PRINT PURGE RAISERROR REASSIGN RECONFIGURE "
    "REFRESH REINDEX RELEASE RENAME RESET RESTORE RETURN REVOKE ROLLBACK SAVE SAVEPOINT SECURITY SELECT "
    "SET SHOW START STOP THROW UNLOCK VACUUM WAITFOR WITH"
)
CHANGES_ROWS = ("UPDATE", "DELETE", "TRUNCATE", "DROP", "ROLLBACK", "RENAME")
# These end with their line.
CLIENT_COMMANDS = {
    "postgres": (),
    "sqlserver": (),
    "sqlite": ("EXIT", "QUIT"),
    "mysql": ("DELIMITER", "SOURCE", "EXIT", "QUIT"),
    "oracle": (
        *("REM", "REMARK", "PROMPT", "SET", "SPOOL", "WHENEVER", "CONNECT", "CONN", "DISCONNECT"),
        *("DEFINE", "UNDEFINE", "SHOW", "START", "HOST", "PAUSE", "COLUMN", "EXIT", "QUIT"),
    ),
}
INCLUDE = re.compile(
    r"\\i(?:r|nclude\w*)?\s|\\\.\s+\S|\.(?:read|import)\s|:r\s|@|(?:source|start)\s", re.IGNORECASE
)

_RUNS_CODE = ("WITH", "DO", "BEGIN", "DECLARE", "EXEC", "EXECUTE", "PREPARE")
_DEFINES_ROUTINE = re.compile(r"\b(?:CREATE|ALTER|REPLACE)\s+(?:PROC|TRIGGER|FUNCTION)", re.IGNORECASE)
_NAME = r"""["`\[]?(\w+)["`\]]?"""
_INSERT_INTO = re.compile(rf"\b(?:INSERT|MERGE)\s+INTO\s+(?:{_NAME}\.)?{_NAME}", re.IGNORECASE)


def filled_tables(tokens: list[Token]) -> Iterator[Path]:
    """The tables that a statement would fill if it ran."""
    words = keys(tokens[:20])
    at = None
    if words[0] == "MERGE" or words[:2] == ["BULK", "INSERT"]:
        at = 2 if words[1:2] in (["INTO"], ["INSERT"]) else 1
    elif words[0] == "LOAD" and "TABLE" in words:
        at = words.index("TABLE") + 1
    elif words[0] in _RUNS_CODE:
        yield from _INSERT_INTO.findall(_DEFINES_ROUTINE.split(spelt(tokens), 1)[0])
    if at and (path := path_at(tokens, at)[0]):
        yield path
