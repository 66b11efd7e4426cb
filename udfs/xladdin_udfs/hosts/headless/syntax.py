"""A formula as a shallow tree: calls with their arguments, and flat runs of tokens."""

import re
from functools import lru_cache
from typing import NamedTuple

import formualizer

from xladdin_udfs.hosts.headless.addresses import REMEMBERED


class UnsupportedError(Exception):
    """A formula that can't be calculated here. The message completes "kept because…"."""


class Token(NamedTuple):
    text: str
    is_reference: bool = False  # a cell, a range, a name or part of a table
    is_variable: bool = False  # of LET or LAMBDA


class Call(NamedTuple):
    name: str  # as stored: "" for brackets, and "{" for an array constant
    arguments: list["Expression"]


Expression = list[Token | Call]

_token = lru_cache(REMEMBERED)(Token)  # the same few recur, and are then shared
_KIND, _ROLE = formualizer.TokenType, formualizer.TokenSubType
_PREFIXES = re.compile(r"^(?:_xlfn\.|_xlws\.|_xludf\.|_xll\.|_xldudf_)+", re.I)


@lru_cache(maxsize=1024)
def parse(text: str) -> Expression:
    try:
        tokens = formualizer.tokenize("=" + text.removeprefix("="))
    except (formualizer.TokenizerError, formualizer.ParserError) as error:
        raise UnsupportedError("its formula can't be read") from error
    stack = [Call("", [[]])]
    for token in tokens.tokens():
        role = token.subtype
        current = stack[-1].arguments[-1]
        if role == _ROLE.Open:
            start, colon, name = token.value.removesuffix("(").rpartition(":")
            if colon and "!" not in name:
                current += [Token(start, is_reference=True), Token(":")] if start else [Token(":")]
            else:
                name = start + colon + name
            stack.append(Call(name, [[]]))
            current.append(stack[-1])
        elif role == _ROLE.Close and len(stack) > 1:
            stack.pop()
        elif role == _ROLE.Range:
            current.append(_token(token.value, True))
        elif (kind := token.token_type) == _KIND.Sep and stack[-1].name != "{":
            stack[-1].arguments.append([])
        elif kind != _KIND.Whitespace:
            current.append(_token(token.value))
    return stack[0].arguments[0] if len(stack[0].arguments) == 1 else [stack[0]]


@lru_cache(REMEMBERED)
def function_name(stored: str) -> str:
    """`[1]!NAME`, `_xldudf_NAME` and `_xlfn.NAME` are all `NAME`."""
    return _PREFIXES.sub("", stored.rpartition("!")[2]).upper()


@lru_cache(REMEMBERED)
def split_sheet(reference: str) -> tuple[str, str]:
    """`'My data'!A1` is `My data` and `A1`."""
    match = re.fullmatch(r"(?:'((?:[^']|'')*)'|((?:\[[^\]]*\])?[^!'\[]*))!(.*)", reference, re.S)
    if not match:
        return "", reference
    return (match[1] or "").replace("''", "'") or match[2] or "", match[3]


def walk(expression: Expression) -> list[Token | Call]:
    """Every node, the outer ones first."""
    nodes = list(expression)
    for node in nodes:
        if isinstance(node, Call):
            for argument in node.arguments:
                nodes.extend(argument)
    return nodes


def render(expression: Expression) -> str:
    return "".join([it.text if isinstance(it, Token) else _render_call(it) for it in expression])


def _render_call(call: Call) -> str:
    inside = ",".join(map(render, call.arguments))
    return f"{{{inside}}}" if call.name == "{" else f"{call.name}({inside})"
