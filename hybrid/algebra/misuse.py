"""What Python would do with a value, and cannot do with a symbol. Each says what to write instead."""

from typing import TYPE_CHECKING, Any, NoReturn

from ..errors import mistake


class Symbolic:
    __array_ufunc__ = None

    def __bool__(self) -> bool:
        raise mistake(
            "Python's if, and, or, not, min, max and chained comparisons cannot look at an index, a "
            "parameter or a variable, which stands for all its values at once.",
            "Write (a) & (b), (a) | (b), ~(a), Min(a, b) and Max(a, b); for 'a if c else b', write "
            "a * (c) + b * ~(c) or use where=; and state a <= x <= b as two constraints.",
        )

    def __iter__(self) -> NoReturn:
        raise mistake(
            "Python cannot loop over an index, a parameter or a variable, or count its members.",
            "Write Sum(j, x[j]) for a sum, Sum(j, 1) for a count, and each=j for a row for every member.",
        )

    def __float__(self) -> NoReturn:
        raise mistake(
            "Python cannot use an index or a parameter as a number: it has no value yet.",
            "Make a parameter of your list, dict or function with model.parameter(name, i, source=…).",
        )

    def __pow__(self, other: Any) -> NoReturn:
        raise mistake(
            "**, //, %, @, ^ and round() cannot stand in an expression.",
            "Work the numbers out in a parameter's source; for a curve use Piecewise(), and for time "
            "that wraps round, cyclic=True.",
        )

    if not TYPE_CHECKING:  # A type checker should go on refusing these.
        __len__, __index__ = __iter__, __float__
        __rpow__ = __mod__ = __floordiv__ = __rfloordiv__ = __matmul__ = __rmatmul__ = __xor__ = __pow__

        def __round__(self, digits=None):
            self.__pow__(digits)

        def __getitem__(self, given):
            raise mistake(
                f"There can be no subscript after {self!r}.",
                "Give a parameter or a variable all its indices in one bracket, as in x[i, t].",
            )

        def __call__(self, *given):
            raise mistake(f"{self!r} is no function.", "Subscripts stand in square brackets, as in x[i, t].")

        def __getattr__(self, name):
            raise AttributeError(
                f"There is no '.{name}' here. An index has .rank, .value, .first, .last, .exists and "
                ".alias(); its neighbour is t - 1; and a variable's values are in the result's solution."
            )
