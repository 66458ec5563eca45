"""Write a Coq project that ``make`` checks, without touching a file that is not ours."""

import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from hetcdc_exact._support.files import FilePath, file_label
from hetcdc_exact.errors import InputError

_PACKAGE = Path(__file__).parents[1]
HAND_WRITTEN = (_PACKAGE if (_PACKAGE / "proofs").is_dir() else _PACKAGE.parent) / "proofs" / "coq"
"""The Coq that is written by hand. proofs/ lies inside the installed package, and beside a checkout's."""

_MARK = "Written by hetcdc, which overwrites it."
_AXIOMS = ["sig_forall_dec", "sig_not_dec", "functional_extensionality_dep"]
_BUILT = (".v", ".vo", ".vos", ".vok")
_WRITTEN_BY_MAKE = ["Audit.log", "AuditAll.log", "AuditAll.v", "AuditNames.v"]

_MAKEFILE = """\
# Needs Coq 8.16. With -j2 it uses two cores.
#
#   make          compiles every file, whatever the folder already holds, and checks the result
#   make reuse    is quicker after a small change, but believes the compiled files that it finds

COQC ?= coqc
COQFLAGS = -q -noglob -Q . Hetcdc

# The axioms of the standard library's real numbers.
AXIOMS = {axioms}
LOGS = {logs}

.PHONY: check reuse clean always
.DELETE_ON_ERROR:

check: clean
\t@$(MAKE) --no-print-directory $(LOGS)
\t@cat $(lastword $(LOGS))
\t@echo '{success}'

reuse: $(LOGS)
\t@cat $(lastword $(LOGS))
\t@echo 'No fault found, if the compiled files were up to date. Run make with no target to be sure.'

clean:
\t@rm -f {written} $(foreach m,{modules},$m.vo $m.vos $m.vok .$m.aux)

%.vo: %.v
\t$(COQC) $(COQFLAGS) $<

# Compile the file that ends with Print Assumptions, and fail on any axiom but those above.
# Each axiom starts a line, and its type may go on in indented lines.
define check_axioms
$(COQC) $(COQFLAGS) $(@:.log=.v) > $@
@grep -q '^Axioms:' $@
@if grep -Ev '^(Axioms:$$| |($(AXIOMS))( |$$))' $@; then echo 'is no axiom of the reals'; exit 1; fi
endef

{audits}
{rules}
"""

_AUDIT = """\
Audit.log: {needed} always
\t$(check_axioms)
"""

_AUDIT_ALL = """\
# Ask Coq for the names in {statements}.v that fit a pattern.
names = echo 'Require Import Hetcdc.{statements}. Set Search Output Name Only.' \\
  'Remove Search Blacklist "_subterm" "_subproof" "Private_".' \\
  'Search $1 inside Hetcdc.{statements}.' > AuditNames.v && $(COQC) $(COQFLAGS) AuditNames.v

# A name of type Prop is a statement, and needs a proof. No name at all may rest on another axiom.
AuditAll.log: {statements}.vo {proofs}.vo always
\t@set -e; stated=$$($(call names,headconcl:Prop -hyp:_)); all=$$($(call names,_)); {{ \\
\t  echo 'Require Hetcdc.{statements} Hetcdc.{proofs}. Definition everything :='; \\
\t  for x in $$stated; do echo "let _ : Hetcdc.{statements}.$$x := Hetcdc.{proofs}.$$x in"; done; \\
\t  for x in $$all; do echo "let _ := @Hetcdc.{statements}.$$x in"; done; \\
\t  echo 'I. From Coq Require Import ClassicalDedekindReals FunctionalExtensionality Classical_Prop.'; \\
\t  echo 'Print Assumptions everything.'; }} > AuditAll.v
\t$(check_axioms)
"""


class Promise(NamedTuple):
    """Two modules: every statement of the first must have a proof of the same name in the second."""

    statements: str
    proofs: str


def required_modules(source: str) -> list[str]:
    """The modules of the project that a file loads."""
    lines = re.findall(r"From Hetcdc Require (?:Import |Export )?([\w\s]+)\.", source)
    return list(dict.fromkeys(" ".join(lines).split()))


def with_hand_written(modules: Mapping[str, str], *more: str) -> dict[str, str]:
    """Add the hand-written modules named in ``more``, and all that any loads, each before its users."""
    paths = {path.stem: path for path in HAND_WRITTEN.rglob("*.v")}
    found: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in found:
            text = modules[name] if name in modules else paths[name].read_text("utf-8")
            for needed in required_modules(text):
                add(needed)
            found[name] = text

    for name in (*modules, *more):
        add(name)
    return found


def write_project(
    directory: FilePath,
    modules: Mapping[str, str],
    *,
    classical: bool,
    success: str,
    promise: Promise | None = None,
) -> None:
    """Write a file for each module, and a Makefile that checks them and then prints ``success``.

    make checks the ``promise``, if there is one, and the module ``Audit``, if there is one, which must end
    with ``Print Assumptions``. It fails on any axiom but those of the reals, and the excluded middle if
    ``classical``.
    """
    files = _files(modules, _makefile(modules, classical, success, promise))
    try:
        _write(Path(directory), files)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = (getattr(error, "strerror", None) or str(error)).lower()
        raise InputError(f"cannot write the folder {file_label(directory)}: {reason}") from None


def _makefile(modules: Mapping[str, str], classical: bool, success: str, promise: Promise | None) -> str:
    needs = {name: " ".join(f"{m}.vo" for m in required_modules(text)) for name, text in modules.items()}
    audits = {}
    if "Audit" in needs:
        audits["Audit.log"] = _AUDIT.format(needed=needs.pop("Audit"))
    if promise:
        audits["AuditAll.log"] = _AUDIT_ALL.format(**promise._asdict())
    return _MAKEFILE.format(
        axioms="|".join([*_AXIOMS, *["classic"] * classical]),
        success=success,
        logs=" ".join(audits),
        audits="\n".join(audits.values()),
        written=" ".join(_WRITTEN_BY_MAKE),
        modules=" ".join([*modules, "AuditAll", "AuditNames"]),
        rules="\n".join(f"{name}.vo: {needed}" for name, needed in needs.items() if needed),
    )


def _files(modules: Mapping[str, str], makefile: str) -> dict[str, str]:
    return {
        **{f"{name}.v": f"(* {_MARK} *)\n\n{text}" for name, text in modules.items()},
        "_CoqProject": "\n".join([f"# {_MARK}", "-Q . Hetcdc", *(f"{name}.v" for name in modules), ""]),
        "Makefile": f"# {_MARK}\n{makefile}",
    }


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return _MARK.encode() in file.readline(len(_MARK) + 8)


def _write(folder: Path, files: dict[str, str]) -> None:
    """Write every file aside, and only then move them in. Unchanged ones keep their dates."""
    listing = folder / "_CoqProject"
    earlier = listing.read_text("utf-8", "replace").split() if _is_ours(listing) else []
    # make would read either of the first two in place of ours, and overwrite the next ones.
    for name in ("GNUmakefile", "makefile", *([] if earlier else _WRITTEN_BY_MAKE), *files):
        if os.path.lexists(folder / name) and not _is_ours(folder / name):
            raise InputError(f"{file_label(folder / name)} was not written by hetcdc: choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".hetcdc-") as staging:
        changed = [
            n
            for n, text in files.items()
            if not (folder / n).exists() or (folder / n).read_bytes() != text.encode()
        ]
        for name in changed:
            Path(staging, name).write_bytes(files[name].encode())
        for name in changed:
            os.replace(Path(staging, name), folder / name)
    for path in folder.glob("*.v"):
        if path.name in earlier and path.name not in files and _is_ours(path):
            for suffix in _BUILT:
                path.with_suffix(suffix).unlink(missing_ok=True)
