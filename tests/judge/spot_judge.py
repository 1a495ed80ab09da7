"""Has Spot judge nfe's machines for the specifications in `$NFE_CORPUS`, and compares it with `nfe verify`.

Usage: spot_judge.py NFE [FLAG...], where the flags go to `nfe solve`.
"""

import gzip
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import spot
from spot import buddy

# With one latch stuck the others may reach any values, and `behaviour` lists them.
MOST_TAMPERED_LATCHES = 8
# Knor's total, taking its best setting for each file.
MOST_GATES = 5210


def behaviour(path, dictionary):
    """All that a circuit can do. Spot's own `as_automaton` tries each value of up to 29 inputs in turn."""
    circuit = spot.aig.parse_aag(str(path), dictionary)
    machine = spot.make_twa_graph(dictionary)
    for name in circuit.input_names():
        machine.register_ap(name)
    outputs = [buddy.bdd_ithvar(machine.register_ap(name)) for name in circuit.output_names()]
    states, pending = {}, []

    def state(values):
        if values not in states:
            states[values] = machine.new_state()
            pending.append(values)
        return states[values]

    machine.set_init_state(state((False,) * circuit.num_latches()))
    while pending:
        values, now = pending.pop(), buddy.bddtrue
        for position, value in enumerate(values):
            now &= circuit.latch_bdd(position, not value)
        relation = buddy.bddtrue
        for output, literal in zip(outputs, circuit.outputs(), strict=True):
            relation &= buddy.bdd_biimp(output, buddy.bdd_restrict(circuit.aigvar2bdd(literal), now))
        ways = [((), relation)]
        for literal in circuit.next_latches():
            high = buddy.bdd_restrict(circuit.aigvar2bdd(literal), now)
            sides = [(False, buddy.bdd_not(high)), (True, high)]
            ways = [((*bits, bit), guard & side) for bits, guard in ways for bit, side in sides]
            ways = [(bits, guard) for bits, guard in ways if guard != buddy.bddfalse]
        for bits, guard in ways:
            machine.new_edge(states[values], state(bits), guard)
    return machine


def tampered(text):
    """The circuit with its first output negated, and with its first latch stuck or its last output false."""
    lines = text.split("\n")
    inputs, latches, outputs = map(int, lines[0].split()[2:5])
    first_output = 1 + inputs + latches
    changes = [(first_output, str(int(lines[first_output]) ^ 1))] if outputs else []
    if 0 < latches <= MOST_TAMPERED_LATCHES:
        changes.append((1 + inputs, lines[1 + inputs].split()[0] + " 0"))
    elif outputs:
        changes.append((first_output + outputs - 1, "0"))
    return ["\n".join([*lines[:at], line, *lines[at + 1 :]]) for at, line in changes]


def nfe(*arguments):
    run = subprocess.run([sys.argv[1], *arguments], capture_output=True, text=True, check=False)
    assert run.returncode in (0, 1), run.stderr
    return run


def judge(path):
    """Returns the gates, the latches, and how many tampered circuits both judges reject."""
    specification = spot.automaton((gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).decode())
    dictionary, forbidden = specification.get_dict(), spot.complement(specification)
    with tempfile.TemporaryDirectory() as folder:
        circuit, listing = Path(folder, "circuit.aag"), Path(folder, "machine.hoa")
        both = ["--controller", listing, "--counter-strategy", Path(folder, "environment.hoa")]
        answer, _, text = nfe("solve", path, "--syntcomp", *both, *sys.argv[2:]).stdout.partition("\n")
        if answer == "UNREALIZABLE":
            assert path.parent.name != "synthesis", f"{path} is realizable"
            nfe("solve", path, "--counter-strategy", circuit, *sys.argv[2:])
            for machine in (behaviour(circuit, dictionary), spot.automaton(str(both[3]))):
                assert not machine.is_empty() and not machine.intersects(specification), f"Spot beats that of {path}"
            assert nfe("verify", path, circuit, "--counter-strategy").returncode == 0, path
            return 0, 0, 0
        machine = spot.automaton(str(listing))
        assert not machine.is_empty() and not machine.intersects(forbidden), f"Spot rejects the machine of {path}"
        verdicts = []
        for variant in [text, *tampered(text)]:
            circuit.write_text(variant)
            verdicts.append(not behaviour(circuit, dictionary).intersects(forbidden))
            assert verdicts[-1] == (nfe("verify", path, circuit).returncode == 0), f"{path}: they differ on {variant}"
    assert verdicts[0], f"Spot rejects the circuit of {path}"
    header = text.split()
    return int(header[5]), int(header[3]), verdicts.count(False)


def main():
    for name in ("synthesis", "hoa"):
        paths = sorted(Path(os.environ["NFE_CORPUS"], name).glob("*.ehoa*"))
        with ProcessPoolExecutor(2) as pool:
            gates, latches, rejected = map(sum, zip(*pool.map(judge, paths), strict=True))
        assert rejected > 0
        assert gates <= MOST_GATES
        print(f"{name}: Spot accepts all {len(paths)} machines, with {gates} gates and {latches} latches,", end=" ")
        print(f"and rejects the same {rejected} tampered circuits as the verifier")


if __name__ == "__main__":
    main()
