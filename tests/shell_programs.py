"""Shell scripts that stand in for other programs."""


def program(path, body):
    # The path may be a link to the real program, which must not be overwritten.
    path.unlink(missing_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path
