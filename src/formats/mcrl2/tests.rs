use super::*;
use crate::engine::{Settings, Stats};
use crate::formats::{Equations, NamedGame, aut};
use crate::game::{self, Lts, ParityGame, Transition};

fn even_wins(game: &ParityGame) -> fixedbitset::FixedBitSet {
    game::winners(game, &Settings::default(), &mut Stats::default(), &Budget::unlimited()).unwrap()
}

fn formula(model: &Lts, text: &str) -> (Equations, Vec<InputError>) {
    let (formula, warnings) = read_formula(text, Some(&model.labels), None, &Budget::unlimited()).unwrap();
    assert!(!formula.has_data(), "{text}");
    (formula.skeleton, warnings)
}

fn holds(model: &Lts, text: &str) -> bool {
    even_wins(&formula(model, text).0.product(model, &Budget::unlimited()).unwrap().game)[0]
}

fn model(transitions: &[&str]) -> Lts {
    let text = format!("des (0,{},5)\n{}", transitions.len(), transitions.join("\n"));
    aut::read(text.as_bytes(), &Budget::unlimited()).unwrap()
}

fn true_variables(text: &str) -> Vec<String> {
    let system = read_system(text, &Budget::unlimited()).unwrap().0.skeleton;
    let won = even_wins(&system.boolean_game(&Budget::unlimited()).unwrap().game);
    let mut names: Vec<_> = won.ones().filter_map(|v| Some(system.equations.get(v)?.name.clone())).collect();
    names.sort();
    names
}

#[test]
fn faults_once_reported_against_other_tools() {
    let model = model(&["(0,a,1)", "(1,b,2)", "(0,\"r1(d1)\",3)", "(0,\"put down\",3)", "(0,\"y|x(1, 2)\",4)"]);
    for (text, expected) in [
        ("nu X. mu X. X", false),
        ("!(mu X. (X || mu X. X))", true),
        ("<a>!<c>true", true),
        ("<a>[c]false", true),
        ("<a>!<b>true", false),
        ("<a.b+b.a>true", true),
        ("<b.a+a.b>[true]false", true),
        ("<a.(b+b).a>true", false),
        ("<\"put down\">true", true),
        ("<putdown>true", false),
        ("<r1(d1)>true", true),
        ("<r1>true || <r1(d2)>true", false),
        ("<x(1,2) | y>true && [y]false", true),
    ] {
        assert_eq!(holds(&model, text), expected, "{text}");
    }
}

#[test]
fn operators_bind_as_in_mcrl2() {
    let model = model(&["(0,a,1)", "(1,a,2)", "(2,b,3)"]);
    for (text, expected) in [
        ("true || true && false", true),
        ("false => false => false", true),
        ("[b] mu X. false || X && false", true),
        ("false && (mu X. false || true)", false),
        ("<a+.b>true && <a+ + c.c>true && [a+.a+.a+]false", true),
        ("<!b*.b>true", true),
        ("<(a || b) && !b . a>true", true),
        ("<false*>true && [b => false]<a>true", true),
        ("act a, b; form val(true) && <a>true;", true),
        ("νX. ⟨a⟩¬X ⇒ μY. ⟨a⟩Y ∨ ⟨b⟩⊤", true),
    ] {
        assert_eq!(holds(&model, text), expected, "{text}");
    }
}

/// The bracketed forms are the trees that the parser of mCRL2 builds, where it accepts the formula.
#[test]
fn a_binder_ends_where_mcrl2_ends_it_unless_mcrl2_would_refuse() {
    let model = model(&["(0,a,1)"]);
    let bes = |formula: &Equations| format!("{:?}", (&formula.nodes, &formula.equations));
    for (text, bracketed, words) in [
        ("true && mu X. X && false", "true && (mu X. X && false)", None),
        ("true => mu X. true => X", "true => (mu X. true => X)", None),
        ("[a] mu X. [a]X", "[a] (mu X. [a]X)", None),
        ("[a] mu X. [a]X && true", "([a] (mu X. [a]X)) && true", Some("ends before the `&&`")),
        ("! nu X. X || true", "(!(nu X. X)) || true", Some("ends before the `||`")),
        ("true && mu X. X && X || false", "(true && (mu X. X && X)) || false", Some("ends before the `||`")),
        ("true || mu X. X || X => false", "(true || (mu X. X || X)) => false", Some("ends before the `=>`")),
        ("<a> mu X. nu Y. X && true", "(<a> (mu X. (nu Y. X))) && true", Some("ends before")),
        ("mu X. [a] nu Y. Y && X", "mu X. (([a] (nu Y. Y)) && X)", Some("`Y` ends before")),
        ("nu X. [a] mu X. X && X", "nu X. (([a] (mu X. X)) && X)", Some("ends before")),
        ("nu X. X && [a] mu Y. true || Y", "nu X. X && [a] (mu Y. true || Y)", Some("goes on past the `||`")),
        ("nu X. !mu Y. Y && !X", "nu X. !(mu Y. Y && !X)", Some("goes on past the `&&`")),
    ] {
        let ((read, warnings), (meant, none)) = (formula(&model, text), formula(&model, bracketed));
        assert_eq!((bes(&read), none), (bes(&meant), Vec::new()), "{text}");
        match (warnings.first(), words) {
            (Some(warning), Some(words)) => assert!(warning.message.contains(words), "{text}: {warning:?}"),
            (warning, words) => assert!(warning.is_none() && words.is_none(), "{text}: {warning:?}"),
        }
    }
}

#[test]
fn nil_is_the_empty_sequence_unless_it_is_an_action() {
    let plain = model(&["(0,a,1)"]);
    for (text, expected) in [
        ("<nil>true && !<nil>false && ![nil]false", true),
        ("<nil.a.nil>[true]false && [nil*]<a>true && <(nil + a).a>true", true),
        ("<!nil>true && <nil || a>[a]false", true),
        ("<\"nil\">true || <nil(1)>true", false),
        ("act nil; form <nil>true;", false),
        ("sort List2 = struct nil; form <nil>true;", true),
    ] {
        assert_eq!(holds(&plain, text), expected, "{text}");
    }
    assert_eq!(formula(&plain, "<nil>true").1, []);
    assert!(!holds(&model(&["(0,a,1)", "(1,nil,2)"]), "<nil>true"));
    assert!(holds(&model(&["(0,a,1)", "(1,nil,2)"]), "<a.nil>[true]false"));
}

#[test]
fn any_label_can_be_quoted() {
    let model =
        model(&[r#"(0,"say "a", "b"",1)"#, r#"(0,"C:\",1)"#, r#"(0,"a\\b",1)"#, r#"(0,""\",1)"#, "(0,\"//\",1)"]);
    for text in
        [r#"<"say \"a\", \"b\"">true"#, r#"<"C:\">true && <"a\\b">true"#, r#"<"\"\\">true"#, "<\"//\">true // c"]
    {
        assert!(holds(&model, text), "{text}");
    }
}

#[test]
fn the_names_that_pbesinst_writes_are_read() {
    let system = "sort D = struct d1 | d2; map f: D -> D;
        pbes nu X@-1@[d1, d2] = (X@c(1, true)) && X@1 / 2||X@{};
             nu X@c(1, true)= X@-1@[d1, d2] % comment
               ;
             nu X@1 / 2 = val(true);
             mu X@{} = X@{};
        init X@1 / 2;";
    assert_eq!(true_variables(system), ["X@-1@[d1, d2]", "X@1 / 2", "X@c(1, true)"]);
}

#[test]
fn faults_have_their_line_and_kind() {
    for (text, code, line, words) in [
        ("nu X.\n Y", Code::UnknownName, 2, "`Y` is not bound"),
        ("(mu X. X) && X", Code::UnknownName, 1, "`X` is not bound"),
        ("mu X. nu Y.\n\n (X => Y)", Code::NotMonotone, 3, "`X` occurs under an odd"),
        ("<a@3>true", Code::Unsupported, 1, "time"),
        ("<a>true &&\n% gone\n", Code::Malformed, 1, "file ends"),
        ("<a(1>true", Code::Malformed, 1, "file ends"),
        ("<!(a.b)>true", Code::Malformed, 1, "applies to actions"),
        ("mu X([a]X)", Code::Malformed, 1, "expected `.`"),
        ("mu X(Y || X)", Code::Malformed, 1, "expected `.`"),
        ("<\"a \"b\"\">true", Code::Malformed, 1, "found `b`"),
        ("[a] mu X. X && Y", Code::UnknownName, 1, "`Y` is not bound"),
        ("true true", Code::Malformed, 1, "end of the formula"),
        ("pbes nu X = Y;\ninit X;", Code::UnknownName, 1, "`Y` has no equation"),
        ("pbes nu X = X;\nmu X = X; init X;", Code::DuplicateName, 2, "second equation"),
        ("pbes nu X = X;\ninit Z;", Code::UnknownName, 2, "`Z` has no equation"),
        ("pbes nu X = X;\n", Code::Malformed, 1, "file ends"),
        ("pbes nu X = <a>X; init X;", Code::Malformed, 1, "found `<`"),
    ] {
        let error = match text.starts_with("pbes") {
            true => read_system(text, &Budget::unlimited()).unwrap_err(),
            false => read_formula(text, None, None, &Budget::unlimited()).unwrap_err(),
        };
        assert_eq!((error.code, error.line), (code, Some(line)), "{text}");
        assert!(error.message.contains(words) && error.hint.is_some(), "{text}: {}", error.message);
    }
}

#[test]
fn unknown_actions_get_advice() {
    let warnings = formula(&model(&["(0,\"r1(d1)\",1)", "(0,send,1)"]), "<send>true &&\n[r1 || sent.sent]false").1;
    let hints: Vec<_> = warnings.iter().map(|warning| (warning.line.unwrap(), warning.hint.clone().unwrap())).collect();
    assert!(
        matches!(&hints[..], [(2, one), (2, two)] if one.contains("`r1(d1)`") && two.contains("`send`")),
        "{hints:?}"
    );
}

/// Sets of the five states are bit masks; `Fn` is a formula's meaning under the values of the variables around it.
type Meaning = Box<dyn Fn(&mut Vec<u8>) -> u8>;
type Relation = [u8; 5];
const ALL: u8 = 0b11111;

fn compose(one: Relation, other: Relation) -> Relation {
    one.map(|middle| (0..5).filter(|m| middle >> m & 1 == 1).fold(0, |all, m| all | other[m]))
}

fn random_actions(rng: &mut fastrand::Rng, size: u32) -> (String, u8) {
    let choice = rng.usize(..if size == 0 { 5 } else { 9 });
    if choice < 5 {
        return (["a", "b", "c", "true", "false"][choice].into(), [1, 2, 4, 7, 0][choice]);
    }
    let ((left, l), (right, r)) = (random_actions(rng, size - 1), random_actions(rng, size - 1));
    match choice {
        5 => (format!("!{left}"), 7 & !l),
        6 => (format!("({left} && {right})"), l & r),
        7 => (format!("({left} || {right})"), l | r),
        _ => (format!("({left} => {right})"), 7 & !l | r),
    }
}

fn random_path(rng: &mut fastrand::Rng, model: &Lts, size: u32) -> (String, Relation) {
    let choice = rng.u8(..if size == 0 { 1 } else { 7 });
    if !(1..=4).contains(&choice) {
        let (text, labels) = random_actions(rng, 2);
        let mut relation = [0; 5];
        for step in model.transitions.iter().filter(|step| labels >> step.label & 1 == 1) {
            relation[step.source as usize] |= 1 << step.target;
        }
        return (text, relation);
    }
    let ((left, l), (right, r)) = (random_path(rng, model, size - 1), random_path(rng, model, size - 1));
    let union = |one: Relation, other: Relation| std::array::from_fn(|state| one[state] | other[state]);
    let star = (0..5).fold([1, 2, 4, 8, 16], |reach, _| union(reach, compose(reach, l)));
    match choice {
        1 => (format!("({left}.{right})"), compose(l, r)),
        2 => (format!("({left} + {right})"), union(l, r)),
        3 => (format!("{left}*"), star),
        _ => (format!("({left}+)"), compose(l, star)),
    }
}

/// `negated` has, for each variable in scope, whether it stands under an odd number of negations.
fn random_formula(rng: &mut fastrand::Rng, model: &Lts, size: u32, negated: &[bool]) -> (String, Meaning) {
    let usable: Vec<usize> = (0..negated.len()).filter(|&variable| !negated[variable]).collect();
    match if size == 0 { 0 } else { rng.u8(1..9) } {
        0 => match (rng.choice(usable).filter(|_| rng.u8(..5) > 0), rng.bool()) {
            (Some(variable), _) => (format!("X{variable}"), Box::new(move |values| values[variable])),
            (None, value) => (value.to_string(), Box::new(move |_| if value { ALL } else { 0 })),
        },
        1 => {
            let (text, inner) = random_formula(rng, model, size - 1, &negated.iter().map(|is| !is).collect::<Vec<_>>());
            (format!("!{text}"), Box::new(move |values| ALL & !inner(values)))
        }
        2 | 3 => {
            let [(left, l), (right, r)] = [(); 2].map(|()| random_formula(rng, model, size - 1, negated));
            match rng.bool() {
                true => (format!("({left} && {right})"), Box::new(move |values| l(values) & r(values))),
                false => (format!("({left} || {right})"), Box::new(move |values| l(values) | r(values))),
            }
        }
        4..=6 => {
            let ((path, relation), all) = (random_path(rng, model, 2), rng.bool());
            let (text, inner) = random_formula(rng, model, size - 1, negated);
            let meaning = move |values: &mut Vec<u8>| {
                let set = inner(values);
                let holds = |&state: &usize| if all { relation[state] & !set == 0 } else { relation[state] & set != 0 };
                (0..5).filter(holds).map(|state| 1 << state).sum()
            };
            (if all { format!("[{path}]{text}") } else { format!("<{path}>{text}") }, Box::new(meaning))
        }
        _ => {
            let greatest = rng.bool();
            let (text, body) = random_formula(rng, model, size - 1, &[negated, &[false]].concat());
            let meaning = move |values: &mut Vec<u8>| {
                (0..6).fold(if greatest { ALL } else { 0 }, |approximant, _| {
                    values.push(approximant);
                    (body(values), values.pop()).0
                })
            };
            (format!("({} X{}. {text})", if greatest { "nu" } else { "mu" }, negated.len()), Box::new(meaning))
        }
    }
}

#[test]
fn random_formulas_mean_what_naive_iteration_says() {
    let mut rng = fastrand::Rng::with_seed(9);
    for _ in 0..1500 {
        let transitions =
            (0..8).map(|_| Transition { source: rng.u32(..5), label: rng.u32(..3), target: rng.u32(..5) });
        let labels = ["a", "b", "c"].map(String::from).to_vec();
        let mut model = Lts { states: 5, initial: 0, labels, transitions: transitions.collect() };
        let (text, meaning) = random_formula(&mut rng, &model, 6, &[]);
        let expected = meaning(&mut Vec::new());
        for state in 0..5 {
            model.initial = state;
            assert_eq!(holds(&model, &text), expected >> state & 1 == 1, "{text} on {model:?}");
        }
    }
}

#[test]
fn the_first_equation_is_outermost() {
    assert!(true_variables("pbes mu X = Y; nu Y = X; init X;").is_empty());
    assert_eq!(true_variables("pbes nu Y = X; mu X = Y; init X;"), ["X", "Y"]);
    assert_eq!(true_variables("pbes mu X' = !Y => !!X'; nu Y = !(!Y || val(false)); init Y;"), ["X'", "Y"]);
}

#[test]
fn a_random_game_keeps_its_winners_as_a_system() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let mut builder = game::GameBuilder::new();
        for _ in 0..8 {
            let owner = if rng.bool() { game::Player::Even } else { game::Player::Odd };
            builder.add_vertex(owner, rng.u64(..7), (0..rng.u8(..4)).map(|_| rng.u32(..8)));
        }
        let named = NamedGame::new(builder.build(), 0);
        let mut text = Vec::new();
        write_bes(&Equations::of_game(&named, &Budget::unlimited()).unwrap(), &mut text).unwrap();
        let expected: Vec<_> = even_wins(&named.game).ones().map(|vertex| format!("X{vertex}")).collect();
        assert_eq!(true_variables(str::from_utf8(&text).unwrap()), expected);
    }
}
