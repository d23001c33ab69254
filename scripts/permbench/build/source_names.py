"""Asks the compiler which names a user's C file declares, so that permbench need not parse C."""

import re
from dataclasses import dataclass
from pathlib import Path

from permbench.build.compilers import first_messages
from permbench.build.preprocessed import Preprocessed
from permbench.build.reachability import References
from permbench.errors import PermbenchError
from permbench.system import process

_RESERVED = re.compile(r"_[A-Z_]")
_PROBE = "permbench-probe"
# With these flags, every function reaches the assembly, and every call stays a call.
_UNOPTIMISED = ("-O0", "-g0", "-w", "-fno-lto", "-fno-builtin", "-fno-common", "-fgnu89-inline")


@dataclass(frozen=True)
class Language:
    """A compiler with its flags, and the scratch file through which it gets its source."""

    command: tuple[str | Path, ...]
    file: Path

    def attempt(self, source: bytes, *options: str) -> process.Finished:
        """Runs the compiler on the source. A failure shows only in the returned status."""
        self.file.write_bytes(source)
        return process.run([*self.command, *options, self.file.name], cwd=self.file.parent)

    def run(self, source: bytes, *options: str) -> process.Finished:
        """Like `attempt`, but raises an error if the compiler fails."""
        finished = self.attempt(source, *options)
        if finished.status != 0:
            messages = first_messages(finished.messages.splitlines())
            raise PermbenchError("it does not compile", messages)
        return finished

    def preprocessed(self, source: bytes) -> Preprocessed:
        return Preprocessed(self.run(source, "-E", "-dD", "-dI").stdout)


def declared(c: Language, source: bytes, words: set[str]) -> set[str]:
    """Returns those of the words that are keywords, or are names or tags at the source's file
    scope.

    It appends to the source a line for each word that declares it anew. The compiler reports an
    error on the lines whose words are already taken.
    """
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
    """The names in the assembly that a file compiles to."""

    defined: set[str]
    exported: set[str]  # the part of `defined` that the linker sees
    imported: set[str]  # what it takes from libraries, mixed with other words of the assembly
    references: References


def symbols(c: Language, source: bytes, *options: str) -> Symbols:
    """Compiles the source to assembly, and reads the symbols from that."""
    c.run(source, *_UNOPTIMISED, *options, "-S", "-o", "names.s")
    assembly = re.sub(r'".*"', "", c.file.with_name("names.s").read_text(errors="replace"))
    references = References(assembly)

    def names(pattern: str) -> set[str]:
        name = rf"{references.prefix}(\w+)"
        return set(re.findall(pattern.replace("NAME", name), assembly, re.MULTILINE))

    defined = names("^NAME:") | names(r"^\s*\.l?comm\s+NAME,") | names(r"\.zerofill.*,NAME,\d+,")
    exported = names(r"^\s*\.globa?l\s+NAME\b") & defined
    return Symbols(defined, exported, names(r"\bNAME") - defined, references)
