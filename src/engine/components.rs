//! Strongly connected components.

/// Numbers each vertex's strongly connected component so that no edge leads to a higher number.
pub(crate) fn components(vertices: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    // Each vertex's edges that are still to be followed, as linked lists.
    let mut next_edge = vec![NONE; vertices];
    let links: Vec<u32> =
        (0..).zip(edges).map(|(edge, &(from, _))| std::mem::replace(&mut next_edge[from as usize], edge)).collect();
    let (mut component, mut place) = (vec![NONE; vertices], vec![NONE; vertices]);
    // Gabow's path-based search: `boundaries` cuts `open` into what is known to be strongly connected.
    let (mut open, mut boundaries, mut path, mut found) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for start in 0..vertices {
        path.extend((place[start] == NONE).then_some(start));
        while let Some(&vertex) = path.last() {
            if place[vertex] == NONE {
                place[vertex] = open.len() as u32;
                boundaries.push(place[vertex]);
                open.push(vertex);
            }
            let edge = next_edge[vertex];
            if edge == NONE {
                path.pop();
                if boundaries.pop_if(|boundary| *boundary == place[vertex]).is_some() {
                    open.drain(place[vertex] as usize..).for_each(|member| component[member] = found);
                    found += 1;
                }
                continue;
            }
            next_edge[vertex] = links[edge as usize];
            let target = edges[edge as usize].1 as usize;
            if place[target] == NONE {
                path.push(target);
            } else if component[target] == NONE {
                while boundaries.pop_if(|boundary| *boundary > place[target]).is_some() {}
            }
        }
    }
    component
}
