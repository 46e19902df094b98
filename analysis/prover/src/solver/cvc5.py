"""Speaks SMT-LIB on standard input and output, for the cvc5 library that lies beside it."""

import os
import sys

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
import cvc5

RESET = "(reset)"


def start():
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    solver.setOption("incremental", "true")
    solver.setOption("enum-inst", "true")
    return solver, cvc5.SymbolManager(terms)


def run(text, solver, symbols):
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "query")
    while not (command := parser.nextCommand()).isNull():
        reply = command.invoke(solver, symbols)
        # The library adds its reason to this answer, which SMT-LIB does not.
        sys.stdout.write("unknown\n" if reply.startswith("unknown") else reply)


state, lines = start(), []
for line in sys.stdin:
    # Each question ends with an `echo`, on a line of its own.
    if not line.startswith("(echo "):
        lines.append(line)
        continue
    text, lines = "".join(lines), []
    if text.startswith(RESET):
        state, text = start(), text[len(RESET) :]
    try:
        run(text, *state)
    except RuntimeError as error:
        print('(error "%s")' % " ".join(str(error).replace('"', "'").split()))
    print(line.strip()[len("(echo ") : -1], flush=True)
