"""One module per command, imported only when that command runs.

Each defines ``command(...) -> Output`` with Typer's annotations. Its docstring is the help text, and the
module's ``EXAMPLES`` are shown below it. ``cli._options`` adds the options that commands share.
"""

QUESTIONS = {
    "How much traffic does my cluster need?": {
        "load": "Compute the load of the paper's scheme.",
        "optimum": "Find the least load that any scheme could reach.",
        "compare": "List the loads of the paper's scheme and of other schemes.",
        "sweep": "Show how the load falls as every node maps more files.",
    },
    "How do I run a job on it?": {
        "sizes": "Find how many files and functions the paper's scheme needs.",
        "plan": "Make a schedule: who maps which files, and who sends what.",
    },
    "Is this file right?": {
        "check": "Test a schedule file, or a certificate file from `optimum`.",
    },
    "Is the paper right?": {
        "verify": "Say which of the paper's theorems and equations hold.",
        "reproduce": "Recompute the paper's tables, and redraw its figures.",
    },
    "Is my own inequality true?": {
        "prove": "Prove it for every cluster, or find a cluster where it fails.",
        "search": "Look for the cluster on which a ratio or a bound is at its worst.",
    },
}
"""The commands with their summaries, under the questions by which ``hetcdc --help`` lists them."""

COMMANDS = {name: summary for commands in QUESTIONS.values() for name, summary in commands.items()}
