"""Rewrites a preprocessed C file so that it can stand inside any other, and in many at once.

What it defines becomes static and gets a prefix. Its system headers stay as #include lines.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_PREFIX = "bench_users_"
_MARKER = re.compile(r'# \d+ ".*"((?: \d)*)')
_TOKEN = re.compile(r"""^#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+|\s|.""", re.MULTILINE)
_WORD = re.compile(r"\b[^\W\d]\w*")
_ENTRIES = {"perm_work", "perm_work_columns"}
_TAGS = ("struct", "union", "enum")
_KEYWORD = re.compile(
    r"_[A-Z_]\w*|struct|union|enum|typedef|static|extern|inline|const|volatile|restrict|sizeof"
    r"|void|bool|char|short|int|long|float|double|(un)?signed|true|false|static_assert"
)
_ANNOTATION = re.compile(r"_*(attribute|[Aa]lignas|asm|typeof)_*")  # its brackets declare nothing
_ONLY_IN_CPP = {"new", "delete", "this", "class", "template", "try", "public", "private"}
_IN_ANY_STANDARD = {"typeof": "__typeof__", "asm": "__asm__", "restrict": "__restrict"}
_IN_CPP = {
    "_Alignas": "alignas",
    "_Bool": "bool",
    "_Static_assert": "static_assert",
    "_Thread_local": "thread_local",
    "register": "",
}


def _is_name(token: str) -> bool:
    return bool(_WORD.fullmatch(token)) and not _KEYWORD.fullmatch(token)


@dataclass
class _Declaration:
    tokens: list[str] = field(default_factory=list)
    # What stands outside all brackets, with each outermost opening bracket.
    outline: list[str] = field(default_factory=list)
    enumerators: list[str] = field(default_factory=list)

    @property
    def has_body(self) -> bool:
        return self.outline[-2:] == ["(", "{"] and "=" not in self.outline

    @property
    def names(self) -> list[str]:
        """Without tags."""
        pairs = zip(["", *self.outline], self.outline, strict=False)
        return [word for before, word in pairs if _is_name(word) and before not in _TAGS]

    @property
    def declarators(self) -> list[str]:
        """The names that it brings in, as against those of types, and those in initialisers."""
        outline = re.sub(r"=[^,;]*", "", " ".join(self.outline))
        return [*filter(_is_name, re.findall(r"(\w+) [(\[{,;)]", outline)), *self.enumerators]

    @property
    def defines(self) -> bool:
        is_prototype = self.outline[-2:] == ["(", ";"] and self.outline[-3:-2] != [")"]
        return (
            "=" in self.outline or self.has_body or not (is_prototype or "extern" in self.outline)
        )


def _declarations(text: str) -> Iterator[_Declaration]:
    current, depth = _Declaration(), 0
    inside: list[str] = []  # the outermost bracket so far
    for token in _TOKEN.findall(text):
        current.tokens.append(token)
        outline = current.outline
        if token.isspace() or token.startswith("#"):
            continue
        if depth == 0:
            inside = []
            if token == "(" and outline and _ANNOTATION.fullmatch(outline[-1]):
                outline.pop()
            else:
                outline.append(token)
        elif depth == 1 and _is_name(token):
            if inside[:2] == ["(", "*"] and outline[-1:] == ["("]:  # int (*name)[8]
                outline[-1:] = [token, ")"]
            elif inside[-1] in "{," and "enum" in outline[-3:]:
                current.enumerators.append(token)
        inside.append(token)
        depth += (token in "([{") - (token in ")]}")
        if depth == 0 and (token == ";" or (token == "}" and current.has_body)):
            yield current
            current = _Declaration()
    yield current


class Preprocessed:
    """From the output of `cc -E -dD -dI`."""

    def __init__(self, output: str) -> None:
        self.macros: dict[str, str] = {}  # the file's own, without parameters
        self._includes: list[str] = []
        self._system_words: set[str] = set()
        own: list[str] = []
        depth, wanted = 0, ""  # in system headers; the #include that may lead into one
        for line in output.split("\n"):
            if marker := _MARKER.fullmatch(line):
                # The flags: a file begins (1) or resumes (2), and is a system header (3).
                flags = marker[1].split()
                if "1" in flags and (depth or "3" in flags):
                    self._includes += [wanted] if wanted and not depth else []
                    depth += 1
                depth -= "2" in flags and depth > 0
                wanted = "" if {"1", "2"} & {*flags} else wanted
            elif depth:
                self._system_words.update([] if line.startswith("#") else _WORD.findall(line))
            elif include := re.match(r'#include ("[^"]*"|<[^>]*>)', line):
                wanted = include[0]
            elif macro := re.match(r"#define (\w+) (.*)", line):
                self.macros[macro[1]] = macro[2].strip()
            elif line.strip() and not line.startswith(("#define", "#undef", "#include")):
                own.append(line)
        self._declarations = list(_declarations("\n".join(own)))
        definitions = [each for each in self._declarations if each.defines]
        self.defined = {name for each in definitions for name in each.declarators}

    def private_names(self) -> set[str]:
        """A word has to stay if it may also be the name of a member in one of its headers."""
        tokens = [token for each in self._declarations for token in each.tokens]
        members = set(re.findall(r"(?:\.|->)\s*(\w+)", "".join(tokens)))
        own = self.defined - (members & self._system_words) - _ENTRIES
        return own | ({*tokens} & _ONLY_IN_CPP) - self._system_words

    def _made_static(self, declaration: _Declaration) -> list[str]:
        tokens, outline, names = declaration.tokens, declaration.outline, declaration.names
        if not names or names[-1] not in self.defined or {"static", "typedef"} & {*outline}:
            return tokens
        first = next(i for i, each in enumerate(tokens) if each.strip() and each[0] != "#")
        rest = tokens[first:]
        if "extern" in outline:
            rest.remove("extern")
        return [*tokens[:first], "static", " ", *rest]

    def enclosed(self, private_names: set[str], *, is_cpp: bool) -> str:
        words = _IN_ANY_STANDARD | (_IN_CPP if is_cpp else {})
        words |= {name: _PREFIX + name for name in private_names}
        tokens = (token for each in self._declarations for token in self._made_static(each))
        code = "".join(words.get(token, token) for token in tokens)
        return "\n".join([*self._includes, code, "#pragma pack()\n"])
