//! Which port of a circuit is which proposition.

use crate::diagnostic::Code;
use crate::formats::InputError;
use crate::formats::aiger::{Circuit, symbol};
use crate::formats::hoa::Automaton;
use crate::game::Player;
use rustc_hash::FxHashMap;

pub(crate) struct Wiring {
    /// For whom the circuit plays.
    pub player: Player,
    /// For each input of the circuit, its position among the opponent's propositions.
    pub(super) inputs: Vec<usize>,
    /// For each of the player's propositions, its output of the circuit.
    pub(super) outputs: Vec<usize>,
    /// Whether the order decided for some port that has no name.
    pub is_by_order: bool,
}

impl Wiring {
    /// A circuit may leave out inputs that it does not read, if it names the others.
    pub fn new(automaton: &Automaton, circuit: &Circuit, player: Player) -> Result<Wiring, InputError> {
        let [theirs, ours] = [player.opponent(), player]
            .map(|setter| automaton.set_by(setter).map(|(_, name)| symbol(name)).collect::<Vec<_>>());
        let inputs = circuit.inputs.iter().map(|name| symbol(name)).collect::<Vec<_>>();
        let outputs = circuit.outputs.iter().map(|(name, _)| symbol(name)).collect::<Vec<_>>();
        let is_by_order = [(&inputs, &theirs), (&outputs, &ours)]
            .iter()
            .any(|(ports, wanted)| ports != wanted && is_in_order(ports, wanted));
        let inputs = positions(&inputs, &theirs, "input", &ours)?;
        let mut by_proposition = vec![None; ours.len()];
        for (output, position) in positions(&outputs, &ours, "output", &theirs)?.into_iter().enumerate() {
            by_proposition[position] = Some(output);
        }
        let outputs = by_proposition.into_iter().zip(&ours).map(|(output, name)| {
            output.ok_or_else(|| mismatch(format!("the circuit has no output `{name}`"), "output", &ours))
        });
        Ok(Wiring { player, inputs, outputs: outputs.collect::<Result<_, _>>()?, is_by_order })
    }
}

fn is_in_order(ports: &[String], wanted: &[String]) -> bool {
    ports.len() == wanted.len() && ports.iter().zip(wanted).all(|(port, name)| port.is_empty() || port == name)
}

/// For each port, its position among the names that are `wanted`. `others` belong on the other side of the circuit.
fn positions(ports: &[String], wanted: &[String], kind: &str, others: &[String]) -> Result<Vec<usize>, InputError> {
    if is_in_order(ports, wanted) {
        return Ok((0..ports.len()).collect());
    }
    let mut places = FxHashMap::<&str, Vec<usize>>::default();
    wanted.iter().enumerate().for_each(|(position, name)| places.entry(name).or_default().push(position));
    let mut is_taken = vec![false; wanted.len()];
    let position = |(number, port): (usize, &String)| {
        let message = match places.get(&**port).map(Vec::as_slice) {
            _ if port.is_empty() => format!("{kind} {number} of the circuit has no name, and the order does not fit"),
            Some(&[only]) if !std::mem::replace(&mut is_taken[only], true) => return Ok(only),
            Some(_) => format!("`{port}` names more than one {kind}"),
            None if others.contains(port) => {
                let error =
                    InputError::new(Code::Usage, None, format!("`{port}` should not be an {kind} of the circuit"));
                return Err(error.hint("give `--counter-strategy` exactly if the circuit plays for the environment"));
            }
            None => format!("the circuit's {kind} `{port}` is no proposition of the specification"),
        };
        Err(mismatch(message, kind, wanted))
    };
    ports.iter().enumerate().map(position).collect()
}

fn mismatch(message: String, kind: &str, wanted: &[String]) -> InputError {
    let names =
        crate::game::abridged(&Vec::from_iter(0..wanted.len() as u32), ", ", |at| format!("`{}`", wanted[at as usize]));
    let hint =
        if wanted.is_empty() { format!("it should have no {kind}s") } else { format!("the {kind}s should be {names}") };
    InputError::new(Code::Usage, None, message).hint(hint)
}
