//! How the strongly connected components of a dependency graph nest when its outermost vertices are taken away.
//!
//! Vertex 0 is outermost. Taking them away one by one would be quadratic; instead, for each edge, bisection finds
//! the vertex whose removal separates its ends (Tarjan, "An improved algorithm for hierarchical clustering using
//! strong components", 1983), in O(m log n).

use crate::engine::components;

/// A vertex *heads* the component that holds it once all vertices before it are gone, if that has a cycle.
pub(crate) struct Nesting {
    pub heads: Vec<bool>,
    /// The head of the smallest component that holds the vertex and is not its own. Always an earlier vertex.
    pub parent: Vec<Option<u32>>,
}

type Edge = (u32, u32);

impl Nesting {
    pub fn new(vertices: usize, edges: &[Edge]) -> Nesting {
        let nesting = Nesting { heads: vec![false; vertices], parent: vec![None; vertices] };
        let mut search = Search { nesting, leader: (0..vertices as u32).collect(), slot: vec![u32::MAX; vertices] };
        let (cyclic, _) = search.split(edges.to_vec(), 0);
        search.place(cyclic, 0, vertices as u32);
        search.nesting
    }
}

struct Search {
    nesting: Nesting,
    /// Union-find over the components completed so far; a root is its component's outermost vertex.
    leader: Vec<u32>,
    slot: Vec<u32>,
}

impl Search {
    fn find(&mut self, mut vertex: u32) -> u32 {
        while self.leader[vertex as usize] != vertex {
            let next = self.leader[self.leader[vertex as usize] as usize];
            self.leader[vertex as usize] = next;
            vertex = next;
        }
        vertex
    }

    /// Each of `edges` last lies on a cycle when some vertex in `low..high` is the outermost one left.
    fn place(&mut self, edges: Vec<Edge>, low: u32, high: u32) {
        if edges.is_empty() {
            return;
        }
        if high - low > 1 {
            let middle = low.midpoint(high);
            let (inner, outer) = self.split(edges, middle);
            self.place(inner, middle, high);
            return self.place(outer, low, middle);
        }
        self.nesting.heads[low as usize] = true;
        for vertex in edges.into_iter().flat_map(|(from, to)| [from, to]) {
            let root = self.find(vertex);
            if root != low {
                self.leader[root as usize] = low;
                self.nesting.parent[root as usize] = Some(low);
            }
        }
    }

    /// Separates the edges that lie on a cycle among the vertices from `first` on from the others.
    fn split(&mut self, edges: Vec<Edge>, first: u32) -> (Vec<Edge>, Vec<Edge>) {
        let (present, mut others): (Vec<Edge>, Vec<Edge>) = edges.into_iter().partition(|&(a, b)| a.min(b) >= first);
        let mut roots = Vec::new();
        let mut number = |vertex: u32| {
            let root = self.find(vertex) as usize;
            if self.slot[root] == u32::MAX {
                self.slot[root] = roots.len() as u32;
                roots.push(root);
            }
            self.slot[root]
        };
        let contracted: Vec<Edge> = present.iter().map(|&(a, b)| (number(a), number(b))).collect();
        roots.iter().for_each(|&root| self.slot[root] = u32::MAX);
        let component = components(roots.len(), &contracted);
        let mut cyclic = Vec::new();
        for (edge, (a, b)) in present.into_iter().zip(contracted) {
            if component[a as usize] == component[b as usize] { cyclic.push(edge) } else { others.push(edge) }
        }
        (cyclic, others)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a path of at least one edge leads from `from` to `to` among the vertices from `first` on.
    fn reaches(edges: &[Edge], first: u32, from: u32, to: u32) -> bool {
        let mut reached = Vec::new();
        let mut pending = vec![from];
        while let Some(vertex) = pending.pop() {
            for &(_, next) in edges.iter().filter(|&&(a, b)| a == vertex && b >= first) {
                if !reached.contains(&next) {
                    reached.push(next);
                    pending.push(next);
                }
            }
        }
        reached.contains(&to)
    }

    #[test]
    fn agrees_with_the_definition_on_random_graphs() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let size = random.u32(1..10);
            let edges: Vec<Edge> =
                (0..random.u32(0..2 * size + 2)).map(|_| (random.u32(..size), random.u32(..size))).collect();
            let nesting = Nesting::new(size as usize, &edges);
            let component = components(size as usize, &edges);
            assert!(edges.iter().all(|&(a, b)| component[a as usize] >= component[b as usize]));
            for v in 0..size {
                assert_eq!(nesting.heads[v as usize], reaches(&edges, v, v, v), "{edges:?}");
                let parent = (0..v).rev().find(|&t| reaches(&edges, t, t, v) && reaches(&edges, t, v, t));
                assert_eq!(nesting.parent[v as usize], parent, "{edges:?}");
            }
        }
    }
}
