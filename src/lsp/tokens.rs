//! Semantic tokens in the protocol's encoding.

use super::position::Text;
use crate::analysis::ide::{Class, Highlight};
use crate::concurrent::Mode;
use crate::diagnostic::Span;
use crate::game::Player;
use tower_lsp::lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

const TYPES: [(Class, SemanticTokenType); 13] = [
    (Class::Keyword, SemanticTokenType::KEYWORD),
    (Class::Operator, SemanticTokenType::OPERATOR),
    (Class::Comment, SemanticTokenType::COMMENT),
    (Class::Text, SemanticTokenType::STRING),
    (Class::Number, SemanticTokenType::NUMBER),
    (Class::Type, SemanticTokenType::TYPE),
    (Class::System, SemanticTokenType::NAMESPACE),
    (Class::Function, SemanticTokenType::FUNCTION),
    (Class::Variable, SemanticTokenType::VARIABLE),
    (Class::Parameter, SemanticTokenType::PARAMETER),
    (Class::Element, SemanticTokenType::ENUM_MEMBER),
    (Class::Label, SemanticTokenType::EVENT),
    (Class::Field, SemanticTokenType::PROPERTY),
];

/// In the order of the bits that [`encode`] sets.
const MODIFIERS: [&str; 6] = ["declaration", "defaultLibrary", "wonByEven", "wonByOdd", "almostSurely", "limitOnly"];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, name)| name).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

pub(super) fn encode(text: &Text, source: &str, highlights: &[Highlight]) -> SemanticTokens {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for highlight in highlights {
        let token_type = TYPES.iter().position(|(class, _)| *class == highlight.class).unwrap_or(0) as u32;
        let Highlight { winner, mode, .. } = *highlight;
        let flags = [
            highlight.is_definition,
            highlight.is_builtin,
            winner == Some(Player::Even),
            winner == Some(Player::Odd),
            mode == Some(Mode::Almost),
            mode == Some(Mode::Limit),
        ];
        let token_modifiers_bitset = flags.into_iter().rfold(0, |bits, flag| bits << 1 | u32::from(flag));
        // Few clients take a token that covers several lines.
        let Span { mut start, .. } = highlight.span;
        for line in source[highlight.span.range()].split(['\n', '\r']) {
            if !line.is_empty() {
                let here = text.position(start);
                let delta_start = here.character - if here.line == last.line { last.character } else { 0 };
                let length = line.encode_utf16().count() as u32;
                data.push(SemanticToken {
                    delta_line: here.line - last.line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset,
                });
                last = here;
            }
            start += line.len() as u32 + 1;
        }
    }
    SemanticTokens { result_id: None, data }
}
