"""Asks the compiler which names a user's C file brings in, so that nothing here has to parse C."""

import re
from dataclasses import dataclass
from pathlib import Path

from permbench.build.compilers import first_messages
from permbench.errors import PermbenchError
from permbench.system import process

WORD = re.compile(r"\b[^\W\d]\w*")
_RESERVED = re.compile(r"_[A-Z_]")
_PROBE = "permbench-probe"
# Each function reaches the assembly, and each call stays a call.
_PLAINLY = ("-O0", "-g0", "-w", "-fno-lto", "-fno-builtin", "-fno-common", "-fgnu89-inline")


@dataclass(frozen=True)
class Language:
    """A compiler with its flags, and the scratch file through which it gets its source."""

    command: tuple[str | Path, ...]
    file: Path

    def attempt(self, source: bytes, *options: str) -> process.Finished:
        self.file.write_bytes(source)
        return process.run([*self.command, *options, self.file.name], cwd=self.file.parent)

    def run(self, source: bytes, *options: str) -> process.Finished:
        done = self.attempt(source, *options)
        if done.status != 0:
            raise PermbenchError("it does not compile", first_messages(done.messages.splitlines()))
        return done


def declared(c: Language, source: bytes, words: set[str]) -> set[str]:
    """Those of the words that are keywords, or names or tags at the source's file level.

    The source is followed by a line for each word that declares it anew. The compiler refuses the
    lines of those that are taken."""
    tried = sorted(word for word in words if not _RESERVED.match(word))
    lines = [f"enum {word} {{ {word} }};" for word in tried]
    undefined = "".join(f"#undef {word}\n" for word in tried if word != "defined")
    probe = source + f'\n{undefined}#line 1 "{_PROBE}"\n'.encode() + "\n".join(lines).encode()
    options = ["-w", "-fdiagnostics-color=never", "-c"]
    if c.attempt(b"", "-ferror-limit=0", *options).status == 0:  # Clang stops after 20 errors
        options.append("-ferror-limit=0")
    refused = re.findall(rf"^{_PROBE}:(\d+):\d+: error", c.attempt(probe, *options).messages, re.M)
    return {tried[int(line) - 1] for line in refused}


@dataclass(frozen=True)
class Symbols:
    defined: set[str]
    exported: set[str]  # the part of `defined` that the linker sees
    imported: set[str]  # what it takes from libraries, among other words of the assembly


def symbols(c: Language, source: bytes, *options: str) -> Symbols:
    c.run(source, *_PLAINLY, *options, "-S", "-o", "names.s")
    assembly = re.sub(r'".*"', "", c.file.with_name("names.s").read_text(errors="replace"))
    start = "_" if "__TEXT" in assembly else ""  # of each symbol on a Mac

    def found(pattern: str) -> set[str]:
        return set(re.findall(pattern.replace("NAME", rf"{start}(\w+)"), assembly, re.MULTILINE))

    defined = found("^NAME:") | found(r"^\s*\.l?comm\s+NAME,") | found(r"\.zerofill.*,NAME,\d+,")
    exported = found(r"^\s*\.globa?l\s+NAME\b") & defined
    return Symbols(defined, exported, found(r"\bNAME") - defined)
