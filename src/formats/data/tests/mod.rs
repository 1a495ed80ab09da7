mod judge;
mod random;

use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::engine::{Settings, Stats};
use crate::formats::{Content, Format, InputError, NamedGame, Parameterised, aut, read_formula};
use crate::game::{self, Lts};

fn budget() -> Budget {
    Budget::unlimited()
}

fn even_wins(named: &NamedGame) -> bool {
    game::winners(&named.game, &Settings::default(), &mut Stats::default(), &budget()).unwrap()[named.start as usize]
}

fn formula(model: &Lts, text: &str) -> Result<Parameterised, InputError> {
    read_formula(text, Some(&model.labels), None, &budget()).map(|(formula, _)| formula)
}

/// Also whether there is a warning that it may depend on further values.
fn verdict(model: &Lts, text: &str) -> Result<(bool, bool), InputError> {
    let (named, warning) = formula(model, text)?.game(model, &budget())?;
    Ok((even_wins(&named), warning.is_some()))
}

fn system(text: &str) -> Result<bool, InputError> {
    let (content, mut warnings) = Content::parse(Format::Bes, text.as_bytes(), &budget())?;
    Ok(even_wins(&content.into_game(&mut warnings, &budget())?.unwrap()))
}

fn model(transitions: &[(u32, &str, u32)]) -> Lts {
    let lines: Vec<String> = transitions.iter().map(|(from, label, to)| format!("({from},\"{label}\",{to})")).collect();
    aut::read(format!("des (0,{},9)\n{}", lines.len(), lines.join("\n")).as_bytes(), &budget()).unwrap()
}

fn assert_verdicts(model: &Lts, declarations: &str, cases: &[(&str, bool)]) {
    for &(text, expected) in cases {
        let text = format!("{declarations} form {text};");
        assert_eq!(verdict(model, &text), Ok((expected, false)), "{text}");
    }
}

#[test]
fn operators_have_the_values_and_precedences_of_mcrl2() {
    let declarations =
        "sort Colour = struct red | green; Shape = struct dot | box(width: Nat, Colour)?is_box | ring(width: Nat);
        map K: Pos; twice: Int -> Int; grade: Nat -> Colour; same: Colour # Colour -> Bool; max: Shape # Shape -> Shape;
        var n: Int; c, e: Colour; s, t: Shape;
        eqn K = twice(2); twice(n) = m + m whr m = n end; n < 5 -> grade(n) = red; n >= 5 -> grade(n) = green;
            same(c, c) = true; c != e -> same(c, e) = false; max(s, t) = if(s < t, t, s);";
    for text in [
        "1 + 2 * 3 == 7 && 10 - 3 - 2 == 5 && 2 * 7 div 2 == 7 && 12 div 2 * 3 == 2 && 7 mod 2 * 2 == 3",
        "-7 div 2 == -4 && -7 mod 2 == 1 && --3 == 3 && 1 < 2 == true",
        "(false => false => false) && (true || true && false) && !(!true == true)",
        "exp(2, 10) == 1024 && exp(-1, 101) == -1 && exp(0, 0) == 1 && sqrt(17) == 4 && abs(-3) == 3",
        "succ(1) == 2 && pred(0) == -1 && min(1, -1) == -1 && max(1, 2) == 2 && Int2Nat(3 - 3) == 0",
        "K == 4 && twice(twice(K)) == 16 && grade(4) == red && grade(5) == green && same(red, red) && !same(red, green)",
        "width(box(3, red)) == 3 && width(ring(4)) == 4 && is_box(box(0, red)) && !is_box(dot)",
        "false < true && red < green && dot < box(0, red) && box(1, red) < box(1, green) && box(1, green) < box(2, red)",
        "max(dot, ring(1)) == ring(1) && !(ring(1) < ring(1)) && ring(1) <= ring(1)",
        "!(false && width(dot) == 1) && (1 div 0 == 1 || true) && if(true, 1, Int2Nat(-1)) == 1",
        "forall s: Shape. is_box(s) => exists n: Nat, c: Colour. s == box(n, c)",
    ] {
        let [holds, fails] = [format!("val({text})"), format!("!val({text})")];
        assert_verdicts(&model(&[]), declarations, &[(&holds, true), (&fails, false)]);
    }
}

#[test]
fn quantifiers_over_numbers_are_exact() {
    let model = model(&[(0, "a(0)", 1), (0, "a(1)", 1), (1, "put(1000000001)", 2), (1, "b(-4)|b(7)", 2), (2, "c", 0)]);
    assert_verdicts(
        &model,
        "",
        &[
            ("forall n: Nat. <a(n)> true", false),
            ("forall n: Nat. val(n < 2) => <a(n)> true", true),
            ("exists n: Pos. <a(n - 1)> true && val(n > 2)", false),
            ("exists n: Nat. <true* . put(2 * n + 1)> val(n == 500000000)", true),
            ("exists n: Nat. <true* . put(2 * n)> true", false),
            ("exists m, n: Int. <true . b(m)|b(n)> val(m - n == 11)", true),
            ("exists m, n: Nat. <true . b(m)|b(n)> true", false),
            ("forall m, n: Nat. val(m == n) || <a(m)> true || <a(n)> true", false),
            ("forall m, n: Int. exists k: Int. val(k != m && k != n) && [a(k)] false", true),
            ("forall n: Nat. exists m: Int. val(m == n)", true),
            ("forall n: Int. exists m: Nat. val(m == n)", false),
            ("forall n: Nat. val(n + 1 > n && n * n >= 0)", true),
            ("exists n: Nat. val(n * n == 9409)", true),
            ("exists n: Nat. val(n * n == 9410)", false),
            ("forall n: Nat. val(n > 5000 && n < 9000 => n mod 4099 != 0)", false),
            ("exists i, j: Nat. val(i + j == 7 && i * j == 12 && i > j)", true),
            ("[forall n: Nat. !a(n)] false && <forall n: Nat. val(n > 1) => !a(n)> true", true),
            ("nu X(last: Int = -1). [true] X(last) && forall n: Nat. val(n != last) => X(n)", true),
            ("mu X(n: Nat = 0). val(n == 300) || <true> X(n + 1)", true),
            ("nu X(n: Nat = 0). [true] X(n + 1) && [c] false", false),
            ("nu X(k: Nat = 0). val(k < 99) && X(k + 1) || forall n: Nat. [true* . a(n)] val(n > k)", false),
            (
                "mu X(k: Nat = 0). val(k < 99) && X(k + 1) || val(k == 99) && (forall n: Nat. [true* . a(n)] val(n < 2))",
                true,
            ),
            ("nu X(n: Nat = 4). forall n: Nat. val(n <= 2) => nu Y(m: Nat = n). val(n == 4)", false),
        ],
    );
}

#[test]
fn structs_may_be_recursive_or_long() {
    let colours: Vec<String> = (0..40).map(|number| format!("c{number}")).collect();
    let declarations = format!(
        "sort Tree = struct leaf | node(left: Tree, Tree); Colour = struct {}; Bit; cons zero, one: Bit;",
        colours.join(" | ")
    );
    assert_verdicts(
        &model(&[(0, "t(node(leaf, node(leaf, leaf)))", 1), (1, "p(c39, one)", 1)]),
        &declarations,
        &[
            ("exists x: Tree. <t(node(leaf, x))> val(left(x) == leaf)", true),
            ("exists x: Tree. <t(node(x, x))> true", false),
            ("forall x: Tree. val(x == leaf) || <t(x)> true", false),
            ("[true*] forall c: Colour, b: Bit. [p(c, b)] val(c > c38 && b != zero)", true),
            ("exists c: Colour. val(c > c38) && [true* . p(c, one)] false", false),
        ],
    );
}

#[test]
fn an_undeclared_sort_has_the_values_that_occur_and_perhaps_more() {
    let model = model(&[(0, "r(d1)", 1), (0, "r(d2)", 1), (1, "s(pack(d3, 1))", 0), (1, "e(7)", 0), (1, "e(bad)", 0)]);
    for (text, expected, depends) in [
        ("forall d: D. <r(d)> true", true, true),
        ("exists d: D. [r(d)] false", false, true),
        ("forall d: D. <r(d)> true || <s(pack(d, 1))> true", false, false),
        ("forall d: D. [r(d)] val(d == d1 || d == d2)", true, false),
        ("forall d: D. [true* . r(d) . r(d)] false", true, false),
        ("exists d: D. true", true, false),
        ("forall d, e: D. val(d == e)", true, true),
    ] {
        assert_eq!(verdict(&model, text), Ok((expected, depends)), "{text}");
    }
    for text in ["forall d: D. [e(d)] false", "forall d: D. val(d + 1 > 0)", "forall d: D. [r(next(d))] false"] {
        assert!(verdict(&model, text).unwrap_err().hint.unwrap().contains("--spec"), "{text}");
    }
}

#[test]
fn an_action_without_variables_may_be_text() {
    let model = model(&[(0, "a(1+1)", 1), (0, "a(3)", 2), (0, "l([1, 2], 5)", 1), (0, "q(x y)", 1), (2, "b", 2)]);
    assert_verdicts(
        &model,
        "map N: Nat; eqn N = 3;",
        &[
            ("<a(1 + 1)> [b] false && <a(1 + 2)> <b> true && <a(N)> <b> true", true),
            ("<l([1,2], 5)> true && <q(x y)> true && [l([3], 5)] false && <a(3)++b> true", true),
            ("exists n: Nat. <a(n) || l([1,2], 5)> [b] false && <a(n)> true", true),
        ],
    );
}

#[test]
fn a_quantifier_ends_where_a_fixpoint_would() {
    let model = model(&[(0, "a(1)", 1), (0, "b(1)", 1)]);
    for (text, expected, words) in [
        ("[c] forall n: Nat. [a(n)] true && false", false, "ends before the `&&`"),
        ("<true> true && exists n: Nat. <c> true || <b(n)> true", true, "goes on past the `||`"),
        ("<!exists n: Nat. a(n) || b(n)> true", false, "goes on past the `||`"),
        ("val(false && forall b: Bool. b || true)", true, "ends before the `||`"),
    ] {
        let (_, warnings) = read_formula(text, Some(&model.labels), None, &budget()).unwrap();
        assert!(warnings[0].message.contains(words), "{text}: {warnings:?}");
        assert_eq!(verdict(&model, text), Ok((expected, false)), "{text}");
    }
}

#[test]
fn systems_are_instantiated_from_init() {
    for (text, expected) in [
        ("pbes nu X(b: Bool) = val(b) && Y(!b); mu Y(b: Bool) = val(!b) || X(b); init X(true);", true),
        ("pbes nu X(n: Nat) = val(n != 200) && X(n + 1); init X(0);", false),
        (
            "pbes mu X(n: Nat) = Y((n + 1) mod 3); nu Y(n: Nat) = val(n == 0) && X(n) || val(n > 0) && Y(0); init X(0);",
            false,
        ),
        (
            "pbes nu Y(n: Nat) = val(n == 0) && X(n) || val(n > 0) && Y(0); mu X(n: Nat) = Y((n + 1) mod 3); init X(0);",
            true,
        ),
        ("pbes nu X(b: Bool) = exists n: Nat. Y(n) && b; mu Y(n: Nat) = X(n >= 10); init X(true);", true),
        ("pbes mu X(m, n: Pos) = val(m == n) || (forall k: Pos. val(k < m) => X(k, n)); init X(3, 1);", true),
        ("pbes nu X(n: Nat) = Y && X(n + 1); mu Y = Y; init X(0);", false),
        ("sort D = struct d1 | d2; glob dc: D; pbes nu X(d: D) = X(dc); init X(d2);", true),
        ("sort L = List(Nat); map f: L -> Nat; var l: L; eqn f(l) = #l; pbes nu X(n: Nat) = X(n); init X(0);", true),
        ("sort what ever; pbes nu X = X; init X;", true),
    ] {
        assert_eq!(system(text), Ok(expected), "{text}");
    }
}

#[test]
fn what_is_not_decided_is_named_with_its_line() {
    let model = model(&[(0, "a(1)", 0), (0, "huge(99999999999999999999)", 0)]);
    for (text, code, line, words) in [
        ("true &&\nforall n: Nat. exists m: Nat. val(m > n)", Code::Unsupported, 2, ": Nat` is not bounded"),
        (
            "forall n: Nat.\nval(n mod 2 == 0 || n mod 2 == 1 && (n + 1) mod 2 == 0)",
            Code::Unsupported,
            1,
            "use on line 2",
        ),
        ("\nforall l: List(Nat). true", Code::Unsupported, 2, "needs lists"),
        ("val(1 in {1})", Code::Unsupported, 1, "sets"),
        ("exists r: Real. true", Code::Unsupported, 1, "real numbers"),
        ("<a(1)> val(1)", Code::Unsupported, 1, "quantities"),
        ("map f: Nat -> Nat; var n: Nat;\neqn f(n) = f(n); form val(f(1) == 1);", Code::Unsupported, 2, "recursive"),
        (
            "map f: Nat -> Nat; var n: Nat; eqn f(0) = 1; f(n) = 2;\nform val(f(0) == 1);",
            Code::Unsupported,
            2,
            "two equations",
        ),
        ("map f: Nat -> Nat; var n: Nat; eqn f(n + 1) = n; form val(f(1) == 0);", Code::Unsupported, 1, "left side"),
        ("sort S; cons x, y: S; eqn x = y; form val(x == y);", Code::Unsupported, 1, "its constructors"),
        ("map f: Nat -> Nat; eqn f(0) = 1;\nform val(f(1) == 1);", Code::OutOfRange, 2, "`f` is not defined"),
        ("nu X(n: Nat = 0).\nX(n - 1)", Code::OutOfRange, 2, "not of the sort `Nat`"),
        ("forall n: Nat. val(n < 2 =>\n1 div n == 1)", Code::DivisionByZero, 2, "divisor"),
        ("nu X(n: Pos = 1).\nX(2 * n)", Code::Limit, 2, "parameter `n` of `X` grows"),
        ("[exists n: Nat. huge(n)] false", Code::Limit, 1, "too large"),
        ("val(1 + true == 2)", Code::TypeMismatch, 1, "expected a number"),
        ("nu X(n: Nat = 0).\nX", Code::TypeMismatch, 2, "has 1 parameter"),
        ("nu X(n: Nat = true). X(n)", Code::TypeMismatch, 1, "expected a number"),
        ("nu X(n: Nat). X(n)", Code::Malformed, 1, "no initial value"),
        ("forall n: Nat. val(n < N)", Code::UnknownName, 1, "`N` is not declared"),
        ("forall b: Bool. b", Code::UnknownName, 1, "`b` is data"),
        ("sort S = struct s(S); form forall x: S. false;", Code::Malformed, 1, "no values"),
        ("sort S = T; T = S; form forall x: S. false;", Code::Malformed, 1, "stands for itself"),
        ("pbes nu X(d: D) = X(d); init X(d1);", Code::UnknownName, 1, "the sort `D` is not declared"),
        ("pbes nu X(n: Nat) = !X(n); init X(0);", Code::NotMonotone, 1, "odd number"),
    ] {
        let error = if text.starts_with("pbes") { system(text).err() } else { verdict(&model, text).err() };
        let error = error.unwrap_or_else(|| panic!("{text}"));
        assert_eq!((error.code, error.line), (code, Some(line)), "{text}: {error:?}");
        assert!(error.message.contains(words) && error.hint.is_some(), "{text}: {}", error.message);
    }
}
