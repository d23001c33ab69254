"""Shell scripts that stand in for other programs."""


def program(path, body):
    path.unlink(missing_ok=True)  # it may be a link to the real one
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path
