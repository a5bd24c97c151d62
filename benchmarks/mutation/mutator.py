"""Every program that differs from a given one by one small change to its syntax tree."""

import ast
from copy import deepcopy

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Eq: [ast.NotEq, ast.LtE, ast.GtE],
    ast.NotEq: [ast.Eq, ast.Lt, ast.Gt],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.Eq],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
NAMES = {"any": "all", "all": "any", "min": "max", "max": "min", "sum": "max", "sorted": "list"}
NAMES |= {"pattern": "host", "host": "pattern", "u": "v", "v": "u", "left": "right"}
# A loop cut off after so many rounds is right on most inputs.
MOST_ROUNDS = (1, 2, 3, 4, 6)


def _with(node, **fields):
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def _parsed(text):
    return ast.parse(text, mode="eval").body


def _changes(node):
    """What may stand in place of a node."""
    match node:
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from map(ast.Constant, (value + 1, value - 1))
        case ast.Constant(str(value)):
            yield ast.Constant("" if value else "a")
        case ast.Name(name, ast.Load()) if name in NAMES:
            yield _with(node, id=NAMES[name])
        case ast.Compare(ops=[op]):
            yield from (_with(node, ops=[other()]) for other in OPERATORS.get(type(op), ()))
        case ast.UnaryOp(ast.Not(), operand):
            yield operand
        case ast.BoolOp(values=parts):
            yield from parts
        case ast.BinOp(left, _, right):
            yield from (left, right)
        case ast.Expr(ast.Call()) | ast.Assign() | ast.AugAssign():
            yield ast.Pass()
        case ast.If() | ast.IfExp():
            yield from (_with(node, test=ast.Constant(value)) for value in (True, False))
        case ast.For() | ast.comprehension():
            for part in ("1:", ":-1", ":8"):
                yield _with(node, iter=_parsed(f"list({ast.unparse(node.iter)})[{part}]"))
        case ast.While(test, body):
            stop = ast.If(ast.UnaryOp(ast.Not(), test), [ast.Break()], [])
            for rounds in MOST_ROUNDS:
                yield ast.For(
                    ast.Name("_", ast.Store()), _parsed(f"range({rounds})"), [stop, *body], []
                )
    if isinstance(node, ast.BoolOp | ast.BinOp | ast.AugAssign):
        yield from (_with(node, op=other()) for other in OPERATORS.get(type(node.op), ()))


def _places(node, function=""):
    """Each node below this one, as its function's name, its parent, the field and the index."""
    function = node.name if isinstance(node, ast.FunctionDef) else function
    for field, value in ast.iter_fields(node):
        for index, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(child, ast.AST):
                yield function, node, field, index, child
                yield from _places(child, function)


def _put(parent, field, index, node):
    if index is None:
        setattr(parent, field, node)
    else:
        getattr(parent, field)[index] = node


def mutants(source):
    """Each mutant's name and text. The name is the function, and the line as it now reads."""
    tree = ast.parse(source)
    original = ast.unparse(tree)
    seen = {original}
    for function, parent, field, index, node in list(_places(tree)):
        for change in _changes(node) if function else ():
            _put(parent, field, index, deepcopy(change))
            text = ast.unparse(ast.fix_missing_locations(tree))
            _put(parent, field, index, node)
            if text not in seen:
                seen.add(text)
                lines = zip(original.splitlines(), text.splitlines(), strict=False)
                old, new = next((a.strip(), b.strip()) for a, b in lines if a != b)
                # These changes do not show what they replaced.
                bare = new in ("pass", "if True:", "if False:") or new.startswith("for _ in")
                yield f"{function}: {new}" + f" # was {old}" * bare, text
