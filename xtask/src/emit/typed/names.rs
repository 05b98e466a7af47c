//! IFC's names in Rust's conventions.

/// `UDegree` becomes `u_degree`, and `SourceCRS` becomes `source_crs`.
pub fn field(attribute: &str) -> String {
    let letters: Vec<char> = attribute.chars().collect();
    let mut name = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let starts_word = at > 0
            && letters[at - 1] != '_'
            && letter.is_ascii_uppercase()
            && (letters[at - 1].is_ascii_lowercase()
                || letters.get(at + 1).is_some_and(char::is_ascii_lowercase));
        name.extend(starts_word.then_some('_'));
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// `SQUARE_METRE` becomes `SquareMetre`.
pub fn variant(enumerator: &str) -> String {
    let words = enumerator.split('_').filter(|word| !word.is_empty());
    words.map(|word| format!("{}{}", &word[..1], word[1..].to_ascii_lowercase())).collect()
}

/// `IfcEdge` becomes `AnyEdge`.
pub fn group(entity: &str) -> String {
    format!("Any{}", &entity["Ifc".len()..])
}

#[test]
fn names_follow_rust_conventions() {
    assert_eq!(
        ["UDegree", "SourceCRS", "Scale2", "LayerSetName"].map(field),
        ["u_degree", "source_crs", "scale2", "layer_set_name"]
    );
    assert_eq!(variant("SQUARE_METRE"), "SquareMetre");
}
