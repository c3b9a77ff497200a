"""What each setting means: the docstring below its declaration.

Pydantic's `use_attribute_docstrings` would read them from the source at every start, which is slow.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise

from pydantic import BaseModel


@cache
def meanings(section: type[BaseModel]) -> dict[str, str]:
    """By key, inherited ones too."""
    found: dict[str, str] = {}
    for owner in reversed(section.__mro__[: section.__mro__.index(BaseModel)]):
        (declaration,) = ast.parse(inspect.getsource(owner)).body
        assert isinstance(declaration, ast.ClassDef)
        for statements in pairwise(declaration.body):
            match statements:
                case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(value=ast.Constant(value=str(text))):
                    found[key] = " ".join(text.split())
    return found
