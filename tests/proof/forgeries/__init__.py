"""False results, at least one for every check in netfix/proof/. Every module here is found and run.

To add one, put a line in the FORGERIES of a module:

    PIPES.forged("a flow that leaks", "balance: what enters", {"flows": [6, 3]})

PIPES is an `Honest`: a tiny input with its true result. Then come what is false, the condition that must fail with some
words of its reason, and the edits to the result's JSON. Earlier checks must pass, so keep the rest of the result true.
A check with several conditions needs a forgery for each. tests/proof/forging.py has the other ways to forge.

Every `Honest` here must itself be proved. FITS pairs one with the text of a repaired file that its flow must fit.
"""
