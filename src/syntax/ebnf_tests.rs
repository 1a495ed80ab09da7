//! Holds `grammar/nfe.ebnf` and the parser against each other, with a recogniser that knows only the grammar.

use super::lexer::scan;
use super::tests::{TOUR, mangled};
use super::token::{Kind, Token};
use super::{lex, parse};
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

enum Rule {
    Terminal(Kind, String),
    Named(String),
    Sequence(Vec<Rule>),
    Choice(Vec<Rule>),
    Optional(Box<Rule>),
    Repeated(Box<Rule>),
}

fn read_grammar() -> HashMap<String, Rule> {
    let source = include_str!("../../grammar/nfe.ebnf");
    let source: String = source.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, rest)| rest)).collect();
    let mut words = Vec::new();
    for (index, part) in source.split('"').enumerate() {
        if index % 2 == 1 {
            words.push(format!("\"{part}"));
        } else {
            let spaced = "()?*".chars().fold(part.to_owned(), |part, c| part.replace(c, &format!(" {c} ")));
            words.extend(spaced.split_whitespace().map(str::to_owned));
        }
    }
    let mut rules = HashMap::new();
    while let Some(sign) = words.iter().rposition(|word| word == "::=") {
        let rule = read_choice(&mut words.split_off(sign).into_iter().skip(1));
        rules.insert(words.pop().unwrap(), rule);
    }
    rules
}

fn read_choice(words: &mut dyn Iterator<Item = String>) -> Rule {
    let (mut choices, mut sequence) = (Vec::new(), Vec::new());
    while let Some(word) = words.next().filter(|word| word != ")") {
        let rule = match word.as_str() {
            "|" => {
                choices.push(Rule::Sequence(std::mem::take(&mut sequence)));
                continue;
            }
            "(" => read_choice(words),
            "?" => Rule::Optional(Box::new(sequence.pop().unwrap())),
            "*" => Rule::Repeated(Box::new(sequence.pop().unwrap())),
            _ if word.starts_with('"') => Rule::Terminal(scan(&word, 1).tokens[0].kind, word[1..].to_owned()),
            _ => Rule::Named(word),
        };
        sequence.push(rule);
    }
    choices.push(Rule::Sequence(sequence));
    Rule::Choice(choices)
}

struct Recogniser<'a> {
    rules: &'a HashMap<String, Rule>,
    text: &'a str,
    tokens: Vec<Token>,
    known: HashMap<(&'a str, usize), BTreeSet<usize>>,
}

impl<'a> Recogniser<'a> {
    fn accepts(rules: &'a HashMap<String, Rule>, text: &'a str) -> bool {
        let mut this = Recogniser { rules, text, tokens: scan(text, 0).tokens, known: HashMap::new() };
        this.ends(&rules["file"], 0).contains(&this.tokens.len())
    }

    /// Every position at which a rule that starts at `at` can end.
    fn ends(&mut self, rule: &'a Rule, at: usize) -> BTreeSet<usize> {
        let (kind, source) = self.tokens.get(at).map_or((Kind::End, ""), |t| (t.kind, &self.text[t.span.range()]));
        let one_if = |matches: bool| matches.then_some(at + 1).into_iter().collect();
        match rule {
            Rule::Terminal(wanted, word) => one_if(kind == *wanted && (kind != Kind::Name || source == word)),
            Rule::Named(name) => match name.as_str() {
                "NAME" => one_if(kind == Kind::Name),
                "NUMBER" => one_if(kind == Kind::Number),
                "TEXT" => one_if(kind == Kind::Text),
                "KEYWORD" => one_if(kind.is_keyword()),
                name => self.known.get(&(name, at)).cloned().unwrap_or_else(|| {
                    let ends = self.ends(&self.rules[name], at);
                    self.known.insert((name, at), ends.clone());
                    ends
                }),
            },
            Rule::Sequence(parts) => parts.iter().fold([at].into(), |starts, part| self.step(part, starts)),
            Rule::Choice(choices) => choices.iter().flat_map(|choice| self.ends(choice, at)).collect(),
            Rule::Optional(rule) => self.ends(rule, at).into_iter().chain([at]).collect(),
            Rule::Repeated(rule) => {
                let (mut all, mut new) = (BTreeSet::new(), BTreeSet::from([at]));
                while !new.is_empty() {
                    all.extend(&new);
                    new = &self.step(rule, new) - &all;
                }
                all
            }
        }
    }

    fn step(&mut self, rule: &'a Rule, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        starts.into_iter().flat_map(|start| self.ends(rule, start)).collect()
    }
}

fn sources_in(folder: &Path) -> Vec<String> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let sources = paths.flat_map(|path| match path.extension() {
        _ if path.is_dir() => sources_in(&path),
        Some(extension) if extension == "nfe" => vec![std::fs::read_to_string(path).unwrap()],
        _ => Vec::new(),
    });
    sources.collect()
}

#[test]
fn grammar_and_parser_accept_every_example() {
    let (rules, examples) = (read_grammar(), sources_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")));
    assert!(!examples.is_empty());
    for text in examples.iter().map(String::as_str).chain([TOUR]) {
        assert_eq!(parse(text).1, [], "{text}");
        assert!(Recogniser::accepts(&rules, text), "{text}");
    }
}

#[test]
fn grammar_and_parser_agree_on_mangled_text() {
    let (rules, mut random) = (read_grammar(), fastrand::Rng::with_seed(4));
    let original: Vec<_> = parse(TOUR).0.declarations.iter().map(|d| &TOUR[d.span.range()]).collect();
    let (mut accepted, mut refused, mut refused_beyond_the_rules) = (0, 0, 0);
    for _ in 0..400 {
        let whole = mangled(&mut random);
        for declaration in parse(&whole).0.declarations {
            let text = &whole[declaration.span.range()];
            if original.contains(&text) || !lex(text).diagnostics.is_empty() {
                continue;
            }
            match (parse(text).1.is_empty(), Recogniser::accepts(&rules, text)) {
                (true, in_grammar) => {
                    assert!(in_grammar, "{text}");
                    accepted += 1;
                }
                (false, false) => refused += 1,
                (false, true) => refused_beyond_the_rules += 1,
            }
        }
    }
    // The grammar's opening comment lists what else the parser asks for.
    assert!(
        accepted > 30 && refused > 20 * refused_beyond_the_rules,
        "{accepted} {refused} {refused_beyond_the_rules}"
    );
}
