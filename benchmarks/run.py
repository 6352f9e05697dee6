"""Speed and memory, measured in one run: ``.venv/bin/python benchmarks/run.py [PART...]``.

Contenders are warm, take turns and use one thread; each time is the median of five runs, or of three
for the slow ones. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import sys

from files import reading, tweets
from papers import betweenness, c2im, cga, communities, interrupt, leiden, mati, sphere_command, spheres, tension
from peers import imm, sir, spread
from proofs import certified, giants, plans, proof_costs, proof_quality, proof_scale
from ripplebook.workbook import provenance
from scaling import curve, scale, start, threads

_CORE = spread, imm, sir, curve, threads, start, scale, interrupt
_PROOFS = certified, giants, plans, proof_costs, proof_quality, proof_scale
_PAPERS = mati, spheres, sphere_command, communities, betweenness, leiden, c2im, cga, tension
PARTS = {part.__name__: part for part in (*_CORE, *_PROOFS, *_PAPERS, reading, tweets)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"unknown part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    print(provenance.machine(), provenance.packages(), "", "| Work | Measured | Target |", "|---|---|---|", sep="\n")
    missed = False
    for part in sys.argv[1:] or PARTS:
        for work, measured, target, met in PARTS[part]():
            print(f"| {work} | {measured} | {target}{'' if met else ' **missed**'} |", flush=True)
            missed |= not met
    sys.exit(int(missed))
