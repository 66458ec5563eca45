"""One module per command, imported only when that command runs.

Each defines ``command(...) -> Output`` with Typer's annotations. Its docstring is the help text, and the
module's ``EXAMPLES`` are shown below it. ``cli._options`` adds the options that commands share.
"""

COMMANDS = {
    "load": "The exact communication load, and how good it is.",
    "optimum": "The least load of any scheme, certified.",
    "sizes": "The least numbers of files N and functions Q.",
    "verify": "Which of the paper's claims hold.",
    "prove": "Whether an inequality of your own holds.",
    "search": "The worst case of a bound.",
    "plan": "A concrete schedule of files, functions and messages.",
    "check": "Whether a schedule or a certificate is correct.",
    "compare": "This scheme beside the others.",
    "reproduce": "The paper's tables recomputed, and its figure redrawn.",
    "sweep": "Loads over a range of clusters.",
}
