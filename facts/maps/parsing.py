"""SQLite's grammar of SELECT. The text is known to be valid, so nothing is checked."""

from .syntax import Core, Node, Select, Source, Tokens

_LEVELS = (
    *("OR", "AND", "", "= == <> != IS IN NOT BETWEEN LIKE GLOB MATCH REGEXP ISNULL NOTNULL", "< <= > >="),
    *("& | << >>", "+ -", "* / %", "|| -> ->>", "COLLATE"),
)
_BINDING = {mark: level for level, marks in enumerate(_LEVELS, 1) for mark in marks.split()}
_JOINS = ("NATURAL", "LEFT", "RIGHT", "FULL", "OUTER", "INNER", "CROSS", "JOIN", ",")
_CLAUSES = ("FROM", "WHERE", "GROUP", "HAVING", "WINDOW", "ORDER", "LIMIT", "UNION", "INTERSECT", "EXCEPT")
_NO_ALIAS = (*_JOINS, *_CLAUSES, "ON", "USING", "INDEXED", "NOT", ")", ";", "")
_QUERIES = ("SELECT", "WITH", "VALUES")
_TODAY = {"CURRENT_DATE": "date", "CURRENT_TIMESTAMP": "datetime"}


class Parser(Tokens):
    core = Core()

    def select(self) -> Select:
        select, outer = Select(), self.core
        if self.accept("WITH"):
            self.accept("RECURSIVE")
            select.named = self.several(self._named)
        select.cores = [self._core("")]
        while word := self.accept("UNION", "INTERSECT", "EXCEPT"):
            select.cores.append(self._core(self.accept("ALL") or word))
        select.order = self._order()
        while self.accept("LIMIT", "OFFSET", ","):
            self.core.keys.append(self._expression())
        self.core = outer
        return select

    def _named(self) -> tuple[str, list[str], Select]:
        name, columns = self.take(), self._names()
        while self.accept("AS", "NOT", "MATERIALIZED"):
            pass
        return name, columns, self.bracket(self.select)

    def _names(self) -> list[str]:
        return self.bracket(lambda: self.several(self.take)) if self.peek() == "(" else []

    def _core(self, joined_by: str) -> Core:
        core = self.core = Core(joined_by=joined_by)
        if self.take().upper() == "VALUES":
            columns = zip(*self.several(self._row), strict=True)
            core.results = [(f"column{n}", Node("case", "", list(each))) for n, each in enumerate(columns, 1)]
            return core
        self.accept("DISTINCT", "ALL")
        core.results = self.several(self._result)
        if self.accept("FROM"):
            self._sources()
        while word := self.accept("WHERE", "GROUP", "HAVING", "WINDOW"):
            if word == "WINDOW":
                self.several(lambda: (self.take(), self.take(), self.bracket(self._window)))
            else:
                (core.keys if self.accept("BY") else core.conditions).extend(self.several(self._expression))
        return core

    def _result(self) -> tuple[str, Node]:
        if "*" in (self.peek(), self.peek(2) if self.peek(1) == "." else ""):
            table = "" if self.peek() == "*" else self.take()
            self.at += 2 if table else 1
            return "", Node("star", table=table)
        node = self._expression()
        return self._alias(node.text if node.kind == "column" else self.sql[node.start : node.end]), node

    def _alias(self, otherwise: str) -> str:
        return self.take() if self.accept("AS") or self.peek() not in _NO_ALIAS else otherwise

    def _sources(self) -> None:
        words = [""]
        while words:
            table: str | Select = ""
            if self.peek() != "(":
                table = self.take()
                table = self.take() if self.accept(".") else table
                self.core.keys += self._row() if self.peek() == "(" else []
            elif self.peek(1) in _QUERIES:
                table = self.bracket(self.select)
            else:
                self.bracket(self._sources)
            alias, using = self._alias(table if isinstance(table, str) else ""), []
            self.at += 2 if self.peek() == "NOT" else 0  # NOT INDEXED
            if self.accept("ON"):
                self.core.conditions.append(self._expression())
            elif self.accept("USING"):
                using = self._names()
            if table:
                self.core.sources.append(Source(alias, table, None if "NATURAL" in words else using))
            words = []
            while words[-1:] not in (["JOIN"], [","]) and (word := self.accept(*_JOINS)):
                words.append(word)

    def _order(self) -> list[Node]:
        def term() -> Node:
            node = self._expression()
            while self.accept("ASC", "DESC", "NULLS", "FIRST", "LAST"):
                pass
            return node

        return self.several(term) if self.accept("ORDER") and self.take() else []

    def _window(self) -> None:
        self.at += self.peek(1) in ("PARTITION", "ORDER") and self.peek() != ")"  # the window that it extends
        if self.accept("PARTITION") and self.take():
            self.core.keys += self.several(self._expression)
        self.core.order += self._order()

    def _row(self) -> list[Node]:
        def items() -> list[Node]:
            self.accept("DISTINCT", "ALL")
            found = [] if self.peek() in (")", "*") else self.several(self._expression)
            self.core.order += self._order()
            return found

        return self.bracket(items)

    def _expression(self, above: int = 0) -> Node:
        start = self.found[self.at].start()
        node = self._operand()
        while True:
            node.start, node.end = start, self.found[self.at - 1].end()
            if (level := _BINDING.get(self.peek(), 0)) <= above:
                return node
            self.accept("NOT")
            mark, parts = self.take().upper(), [node]
            if mark == "COLLATE":
                self.take()
            elif mark not in ("NULL", "ISNULL", "NOTNULL"):
                while mark == "IS" and self.accept("NOT", "DISTINCT", "FROM"):
                    pass
                parts.append(self._expression(level))
                if self.accept("AND" if mark == "BETWEEN" else "ESCAPE"):
                    parts.append(self._expression(level))
            node = Node(mark, parts=parts)

    def _operand(self) -> Node:
        word, following = self.peek(), self.peek(1)
        if word == "(":
            if following in _QUERIES:
                return Node("query", query=self.bracket(self.select))
            return Node("row", parts=self._row())
        text = self.take()
        if word in ("NOT", "-", "+", "~", "EXISTS"):
            return Node(word, parts=[self._expression(3 if word == "NOT" else len(_LEVELS))])
        if word == "CASE":
            return self._case()
        if word == "CAST" and following == "(":
            return self.bracket(lambda: Node("cast", parts=[self._expression()], text=self.peek(1)))
        if word[0] == "'" or word[0] in "0123456789.":
            return Node("string" if word[0] == "'" else "number", text)
        if word == "NULL" or word.startswith("X'") or word in _TODAY:
            return Node("call", _TODAY[word]) if word in _TODAY else Node("other")
        if following == "(":
            return self._call(text.lower())
        table = ""
        while self.accept("."):
            table, text = text, self.take()
        return Node("column", text, table=table)

    def _call(self, name: str) -> Node:
        call = Node("call", name, self._row())
        if self.peek(1) == "(" and self.accept("FILTER"):
            self.core.conditions.append(self.bracket(lambda: (self.take(), self._expression())[1]))
        if self.accept("OVER"):
            self.bracket(self._window) if self.peek() == "(" else self.take()
        return call

    def _case(self) -> Node:
        """Its parts are the values that it can take."""
        subject = None if self.peek() == "WHEN" else self._expression()
        tests, values = list[Node](), list[Node]()
        while word := self.accept("WHEN", "THEN", "ELSE"):
            (tests if word == "WHEN" else values).append(self._expression())
        self.take()
        self.core.conditions += [Node("IN", parts=[subject, Node("row", parts=tests)])] if subject else tests
        return Node("case", parts=values)
