use super::format;
use crate::syntax::tests::{TOUR, mangled};
use crate::syntax::{lex, parse};

#[track_caller]
fn check(text: &str, expected: &str) {
    let formatted = format(text).unwrap();
    assert_eq!(formatted, expected, "\n{formatted}");
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn spacing_and_indentation_become_uniform() {
    check(
        "\n\ndomain  L=0 .. N - 1 let f ( X:set( L,L ) )=< r >! X|{ a,b }&{s:L|p.x>- 1}\n\n\n\nsystem S over L\n{nu X=μ Y .Y mu Z=\nX\n|Z}",
        "domain L = 0..N-1\nlet f(X: set (L, L)) = <r> !X | {a, b} & { s: L | p.x > -1 }\n\n\
         system S over L {\n  nu X = μY. Y\n  mu Z =\n    X\n    | Z\n}\n",
    );
    check("graph M{a - in -> b,-1 c->a}", "graph M {\n  a -in-> b, -1\n  c -> a\n}\n");
    check(
        "show if a then b\nelse if c then d\nelse match x{\nu->1,\n_->2}",
        "show if a then b\n  else if c then d\n  else match x {\n    u -> 1,\n    _ -> 2\n  }\n",
    );
    check("", "");
}

#[test]
fn tables_and_remarks_are_aligned() {
    check(
        "concurrent game C {\ns:1{ hide,wait->s // stay\n run,_->s,t // go\n// done\n}\nt: 2->t }",
        "concurrent game C {\n  s: 1 {\n    hide, wait -> s    // stay\n    run,  _    -> s, t // go\n    // done\n  }\n  t: 2 -> t\n}\n",
    );
}

#[test]
fn long_lines_wrap_at_the_outermost_place() {
    let names = |count| vec!["element"; count].join(", ");
    check(&format!("domain D = {{{}}}", names(15)), &format!("domain D = {{\n  {},\n  {}\n}}\n", names(11), names(4)));
    let term = "(Something & <next> SomethingElse)";
    check(&format!("let X = {term} | {term} | {term}"), &format!("let X = {term} | {term}\n  | {term}\n"));
}

#[test]
fn line_ends_stay_and_broken_text_is_refused() {
    check("show  1 // a\r\nshow 2", "show 1 // a\r\nshow 2\r\n");
    check("show  1\rshow 2", "show 1\rshow 2\r");
    assert_eq!(format("show (1"), None);
}

/// The tree and the comments, without positions.
fn meaning(text: &str) -> (String, Vec<&str>) {
    let (file, errors) = parse(text);
    assert_eq!(errors, [], "{text}");
    let tree = format!("{file:?}");
    let tree = tree.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect();
    (tree, lex(text).comments.iter().map(|comment| &text[comment.range()]).collect())
}

/// The same tokens with other white space and comments between them.
fn respaced(text: &str, random: &mut fastrand::Rng) -> String {
    let long = format!(" /* {} */ ", "x".repeat(90));
    let fillers =
        ["  ", "\n", "\n\n\n\t", " // a \n", "\n// b\n\n", "/* c */", "\n/* d\n e */ ", "/// f\n", "\u{a0}", &long];
    let odds = random.usize(2..40);
    let mut result = String::new();
    let mut written = 0;
    for token in lex(text).tokens {
        let original = &text[written..token.span.start as usize];
        let changed =
            random.usize(..odds) == 0 && !result.ends_with(['.', '/']) && !text[token.span.range()].starts_with('.');
        result.push_str(if changed { fillers[random.usize(..fillers.len())] } else { original });
        result.push_str(&text[token.span.range()]);
        written = token.span.end as usize;
    }
    result
}

#[test]
fn formatting_keeps_meaning_and_comments_and_is_idempotent() {
    let mut random = fastrand::Rng::with_seed(3);
    // Long names make most lines wrap.
    let wide =
        TOUR.replace("Node", &"Node".repeat(9)).replace('X', &"X".repeat(25)).replace("home", &"home".repeat(12));
    let mut formatted_texts = 0;
    for round in 0..900 {
        let text = match round % 3 {
            0 => respaced(TOUR, &mut random),
            1 => respaced(&wide, &mut random),
            _ => mangled(&mut random),
        };
        let Some(formatted) = format(&text) else { continue };
        formatted_texts += 1;
        assert!(meaning(&formatted) == meaning(&text), "{text}\n---\n{formatted}");
        let again = format(&formatted).unwrap();
        assert!(again == formatted, "{:?}", formatted.lines().zip(again.lines()).find(|(a, b)| a != b));
    }
    assert!(formatted_texts > 400, "{formatted_texts}");
}
