"""Takes preprocessed C or C++ apart, and renames words in it. Workloads and candidates both need
that, to share a file with permbench's own code."""

import re
from collections.abc import Mapping

WORD = re.compile(r"\b[^\W\d]\w*")
_LINE_MARKER = re.compile(r'# \d+ ".*"((?: \d)*)')
_TOKEN = re.compile(r"""^#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+""", re.MULTILINE)


class Preprocessed:
    """The output of `cc -E -dD -dI`, split into the file's own code and its system headers."""

    def __init__(self, output: bytes) -> None:
        self.macros: dict[str, str] = {}  # the file's own macros that take no parameters
        self.includes: list[str] = []  # the #include lines that led into system headers
        own_lines, system_lines = [], []
        depth = 0  # how deep inside system headers the line is
        last_include = ""  # the #include line that may lead into a system header
        for line in output.decode(errors="surrogateescape").split("\n"):
            if marker := _LINE_MARKER.fullmatch(line):
                # The flags: a file begins (1) or resumes (2), and is a system header (3).
                flags = marker[1].split()
                if "1" in flags and (depth or "3" in flags):
                    if last_include and not depth:
                        self.includes.append(last_include)
                    depth += 1
                if "2" in flags and depth > 0:
                    depth -= 1
                if "1" in flags or "2" in flags:
                    last_include = ""
            elif depth:
                if not line.startswith("#"):
                    system_lines.append(line)
            elif include := re.match(r'#include ("[^"]*"|<[^>]*>)', line):
                last_include = include[0]
            elif macro := re.match(r"#define (\w+) (.*)", line):
                self.macros[macro[1]] = macro[2].strip()
            elif line.strip() and not line.startswith(("#define", "#undef", "#include")):
                own_lines.append(line)
        self.code, self.system_code = "\n".join(own_lines), "\n".join(system_lines)
        self.words = set(filter(WORD.fullmatch, _TOKEN.findall(self.code)))

    def renamed(self, new_names: Mapping[str, str]) -> str:
        """Returns the file's own code with those words replaced, except inside strings."""
        return _TOKEN.sub(lambda token: new_names.get(token[0], token[0]), self.code)
