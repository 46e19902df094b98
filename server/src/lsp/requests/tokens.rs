//! Semantic tokens.

use eventb_ide::{Access, Kind};
use eventb_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::{
    SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};

use crate::lsp::view::View;

/// Only standard types, which every theme has colours for.
const TYPES: [(Type, &[Kind]); 12] = [
    (Type::NAMESPACE, &[Kind::Context, Kind::Theory]),
    (Type::CLASS, &[Kind::Machine]),
    (Type::TYPE, &[Kind::Set, Kind::Type]),
    (Type::VARIABLE, &[Kind::Variable, Kind::Constant]),
    (Type::PARAMETER, &[Kind::Parameter, Kind::Bound]),
    (Type::FUNCTION, &[Kind::Event, Kind::Constructor, Kind::Defined]),
    (Type::PROPERTY, &[Kind::Property, Kind::Label]),
    (Type::MACRO, &[Kind::Rule]),
    (Type::KEYWORD, &[Kind::Keyword]),
    (Type::OPERATOR, &[Kind::Operator]),
    (Type::NUMBER, &[Kind::Number]),
    (Type::COMMENT, &[Kind::Comment]),
];

pub(in crate::lsp) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|own| own.0).into(),
        token_modifiers: vec![Modifier::DECLARATION, Modifier::MODIFICATION, Modifier::READONLY],
    }
}

/// As bits, in the order of the legend.
fn modifiers(token: eventb_ide::SemanticToken) -> u32 {
    u32::from(token.access == Access::Declaration)
        | u32::from(token.access == Access::Write) << 1
        | u32::from(token.kind == Kind::Constant) << 2
}

pub(in crate::lsp) fn all(view: &View<'_>) -> SemanticTokens {
    let width = |range: TextRange| view.workspace.encoding.width(&view.source.text()[range]);
    let (mut data, mut last_line, mut last_start) = (Vec::new(), 0, TextSize::new(0));
    let types = TYPES;
    for token in eventb_ide::semantic_tokens(view.db(), view.path) {
        let Some(token_type) = types.iter().position(|own| own.1.contains(&token.kind)) else {
            continue;
        };
        let start = token.range.start();
        let at = view.source.lines().line_col(start);
        let from = if at.line == last_line { last_start } else { start - TextSize::new(at.col) };
        data.push(SemanticToken {
            delta_line: at.line - last_line,
            delta_start: width(TextRange::new(from, start)),
            length: width(token.range),
            token_type: token_type as u32,
            token_modifiers_bitset: modifiers(token),
        });
        (last_line, last_start) = (at.line, start);
    }
    SemanticTokens { result_id: None, data }
}
