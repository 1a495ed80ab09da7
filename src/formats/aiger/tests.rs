use super::*;
use crate::budget::Budget;
use crate::formats::InputError;
use fastrand::Rng;

fn parsed(bytes: impl Into<Vec<u8>>) -> Result<Circuit, InputError> {
    read(bytes.into(), &Budget::unlimited())
}

fn written(circuit: &Circuit, is_binary: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(circuit, is_binary, &mut bytes).unwrap();
    bytes
}

/// The next values of the latches, and then the outputs.
fn results(circuit: &Circuit, sources: u64) -> Vec<bool> {
    let mut values: Vec<bool> = (0..circuit.first_gate()).map(|node| (sources << 1) >> node & 1 == 1).collect();
    let value = |values: &[bool], literal: Literal| values[literal.node()] != literal.is_negated();
    for gate in &circuit.gates {
        values.push(gate.iter().all(|&operand| value(&values, operand)));
    }
    let roots = circuit.latches.iter().map(|latch| latch.next).chain(circuit.outputs.iter().map(|output| output.1));
    roots.map(|root| value(&values, root)).collect()
}

#[test]
fn gates_come_in_any_order_and_go_out_packed() {
    let text = "REALIZABLE\r\naag 9 2 1 1 2\r\n8\r\n2\r\n6 19 1\r\n14\r\n14 18 7\r\n\r\n18 2 9 \r\no0 a b\r\nl0 x\r\nc\r\nhello";
    let circuit = parsed(text).unwrap();
    assert_eq!(written(&circuit, false), b"aag 5 2 1 1 2\n2\n4\n6 9 1\n10\n8 4 3\n10 8 7\no0 a b\n");
    assert_eq!(written(&circuit, true), b"aig 5 2 1 1 2\n9 1\n10\n\x04\x01\x02\x01o0 a b\n");
}

#[test]
fn random_circuits_read_back_and_damaged_ones_never_panic() {
    let mut random = Rng::with_seed(1);
    let literal = |random: &mut Rng, nodes: usize| Literal::of(random.usize(..nodes)).negated_if(random.bool());
    for round in 0..100 {
        let mut circuit = Circuit { inputs: vec!["é x".into(), String::new(), "c".into()], ..Circuit::default() };
        let nodes = 6 + random.usize(..200);
        circuit.latches = [false, true].map(|start| Latch { next: literal(&mut random, nodes), start }).into();
        circuit.outputs = (0..20).map(|number| (format!("o{number}"), literal(&mut random, nodes))).collect();
        for node in 6..nodes {
            let [left, right] = [(); 2].map(|()| literal(&mut random, node));
            circuit.gates.push([left.max(right), left.min(right)]);
        }
        let mut bytes = written(&circuit, round % 2 == 0);
        let again = parsed(bytes.clone()).unwrap();
        assert!((0..32).all(|sources| results(&again, sources) == results(&circuit, sources)));
        assert_eq!((again.inputs, again.gates.len()), (circuit.inputs, circuit.gates.len()));
        for _ in 0..10 {
            let place = random.usize(..bytes.len());
            bytes[place] = random.choice(*b"019 \n\x80").unwrap();
            assert!(parsed(bytes.clone()).err().is_none_or(|error| error.hint.is_some()));
        }
    }
}

#[test]
fn faults_are_named_with_their_lines() {
    for (text, line, words) in [
        ("", 1, "found the end of the file"),
        ("UNREALIZABLE", 1, "expected the header"),
        ("aag 1 1 1 0 0", 1, "announces 2"),
        ("aag 0 0 0 0 0 1", 1, "properties or constraints"),
        ("aig 2000000000 2000000000 0 0 0", 1, "more than 65536 inputs"),
        ("aag 2000000000 0 0 4000000000 2000000000\n0", 2, "an output's literal"),
        ("aag 1 1 0 0 0\n3", 2, "cannot be defined"),
        ("aag 2 1 1 0 0\n2\n2 0", 3, "a second time"),
        ("aag 1 0 1 0 0\n2 0 2", 2, "no known first value"),
        ("aag 1 0 0 1 0\n4", 2, "past the header's 1"),
        ("aag 2 0 0 1 1\n2\n2 5 1", 3, "literal 5 is used but never defined"),
        ("aag 2 0 0 0 2\n2 4 1\n4 3 1", 2, "depends on itself"),
        ("aig 1 0 0 0 1\n\x03\0", 2, "damaged"),
        ("aig 1 0 0 0 1\n\0\0", 2, "damaged"),
        ("aag 1 1 0 0 0\n2\ni1 x", 3, "found `i1 x`"),
        ("aag 1 1 0 0 0\n2\ni0 x\ni0 y", 4, "found `i0 y`"),
    ] {
        let error = parsed(text).unwrap_err();
        assert!(error.line == Some(line) && error.message.contains(words), "{text}: {error:?}");
    }
}
