"""Write a least load as a Coq project, so that Coq can prove both bounds without trusting our Python.

Nothing here is trusted. It only writes the evidence as data, which the checkers in proofs/coq/certificates/
then confirm. Running them is called the *replay*. docs/optimum-coq.md explains it.
"""
