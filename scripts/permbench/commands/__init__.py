"""The subcommands, and the helpers that they share. Each subcommand has a module of its name, whose
`main` returns the exit status."""
