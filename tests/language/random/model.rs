//! Small random types and data, with their meaning written out plainly. Nothing here is shared with nfe.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Bool,
    Set,
    Level,
    Lattice,
    Levels,
    Lattices,
    Pair,
    Node,
}

pub const LATTICES: [Type; 7] =
    [Type::Bool, Type::Set, Type::Level, Type::Lattice, Type::Levels, Type::Lattices, Type::Pair];

/// One number for each scalar; a set has one for each node, and an element of the lattice is a bit mask.
pub type Value = Vec<i64>;

pub struct Model {
    pub nodes: i64,
    pub height: i64,
    /// Sets that are closed under intersection, ordered by inclusion.
    pub lattice: Vec<i64>,
    pub edges: Vec<(i64, i64)>,
}

impl Model {
    pub fn new(random: &mut Rng, nodes: i64) -> Model {
        let mut lattice = match random.u8(..4) {
            0 => vec![1, 2, 4, 31],
            1 => vec![1, 3, 4, 31],
            _ => (0..random.usize(..5)).map(|_| random.i64(0..16)).chain([31]).collect(),
        };
        for _ in 0..3 {
            lattice = lattice.iter().flat_map(|a| lattice.iter().map(move |b| a & b)).collect();
            lattice.sort_unstable();
            lattice.dedup();
        }
        random.shuffle(&mut lattice);
        let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
        Model {
            nodes,
            height: random.i64(1..5),
            lattice,
            edges: pairs.filter(|_| random.i64(0..nodes * 2) < 3).collect(),
        }
    }

    pub fn declarations(&self) -> String {
        let below = self.lattice.iter().flat_map(|a| {
            self.lattice.iter().filter(move |b| a != *b && a & *b == *a).map(move |b| format!("e{a} < e{b}"))
        });
        let chains: Vec<String> = self.lattice.iter().map(|a| format!("e{a}")).chain(below).collect();
        let edges: Vec<String> = self.edges.iter().map(|(a, b)| format!("({a}, {b})")).collect();
        format!(
            "domain Node = 0..{}\ndomain Level = 0..{}\nlattice L = {{ {} }}\nlet r: set (Node, Node) = {{{}}}\n\
             let edge(s: Node, t: Node) = (s, t) in r\nlet outside(S: set Node): set Node = Node - S\n\
             let reach(S: set Node): set Node = mu R. S | <r> R\n",
            self.nodes - 1,
            self.height,
            chains.join(", "),
            edges.join(", ")
        )
    }

    pub fn name(ty: Type) -> &'static str {
        ["bool", "set Node", "Level", "L", "Node -> Level", "Node -> L", "(L, Level)", "Node"][ty as usize]
    }

    pub fn scalars(&self, ty: Type) -> Vec<Type> {
        match ty {
            Type::Set => vec![Type::Bool; self.nodes as usize],
            Type::Levels => vec![Type::Level; self.nodes as usize],
            Type::Lattices => vec![Type::Lattice; self.nodes as usize],
            Type::Pair => vec![Type::Lattice, Type::Level],
            scalar => vec![scalar],
        }
    }

    pub fn range(&self, scalar: Type) -> Vec<i64> {
        match scalar {
            Type::Bool => vec![0, 1],
            Type::Level => (0..=self.height).collect(),
            Type::Node => (0..self.nodes).collect(),
            _ => self.lattice.clone(),
        }
    }

    pub fn values(&self, ty: Type) -> Vec<Value> {
        self.scalars(ty).into_iter().fold(vec![Vec::new()], |values, scalar| {
            values
                .iter()
                .flat_map(|value| self.range(scalar).into_iter().map(|next| [&value[..], &[next]].concat()))
                .collect()
        })
    }

    pub fn combine(&self, join: bool, a: &Value, b: &Value, ty: Type) -> Value {
        let scalar = |((a, b), scalar): ((&i64, &i64), Type)| match (scalar, join) {
            (Type::Lattice, true) => self.lattice.iter().filter(|c| (a | b) & *c == a | b).fold(31, |all, c| all & c),
            (Type::Lattice, false) => a & b,
            (_, true) => *a.max(b),
            (_, false) => *a.min(b),
        };
        a.iter().zip(b).zip(self.scalars(ty)).map(scalar).collect()
    }

    pub fn below(&self, a: &Value, b: &Value, ty: Type) -> bool {
        self.combine(false, a, b, ty) == *a
    }

    pub fn extreme(&self, top: bool, ty: Type) -> Value {
        let scalar = |scalar| {
            self.range(scalar).into_iter().map(|a| vec![a]).reduce(|a, b| self.combine(top, &a, &b, scalar)).unwrap()[0]
        };
        self.scalars(ty).into_iter().map(scalar).collect()
    }

    /// As nfe prints it.
    pub fn literal(&self, value: &[i64], ty: Type) -> String {
        let parts = || value.iter().zip(self.scalars(ty)).map(|(&part, scalar)| self.literal(&[part], scalar));
        match ty {
            Type::Bool => (value[0] == 1).to_string(),
            Type::Level | Type::Node => value[0].to_string(),
            Type::Lattice => format!("e{}", value[0]),
            Type::Set => format!(
                "{{{}}}",
                (0..value.len()).filter(|&n| value[n] == 1).map(|n| n.to_string()).collect::<Vec<_>>().join(", ")
            ),
            Type::Pair => format!("({})", parts().collect::<Vec<_>>().join(", ")),
            _ => format!(
                "{{{}}}",
                parts().enumerate().map(|(n, part)| format!("{n} -> {part}")).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}
