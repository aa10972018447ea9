//! A page of the manual as it is before the later commits have brought their features.

/// Leaves out each section, code block, table row and sentence that has one of `words`.
pub fn without(page: &str, words: &[&str]) -> String {
    let is_held = |text: &str| {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        words.iter().any(|word| text.contains(word))
    };
    let (mut kept, mut held_depth) = (Vec::<String>::new(), None);
    for block in blocks(page) {
        let depth = block.len() - block.trim_start_matches('#').len();
        if depth > 0 && held_depth.is_none_or(|held| depth <= held) {
            held_depth = is_held(&block).then_some(depth);
        }
        let rest = match block.as_str() {
            _ if held_depth.is_some() => continue,
            whole if !is_held(whole) => block,
            code if code.starts_with("```") => String::new(),
            table if table.starts_with('|') => {
                let rows = table.lines().filter(|row| !is_held(row));
                rows.collect::<Vec<_>>().join("\n")
            }
            prose => items(prose)
                .iter()
                .filter_map(|item| kept_sentences(item, &is_held))
                .collect::<Vec<_>>()
                .join("\n"),
        };
        match rest.is_empty() {
            // A paragraph that only leads up to what is gone goes with it.
            true => drop(kept.pop_if(|last| last.ends_with(':'))),
            false => kept.push(rest),
        }
    }
    kept.join("\n\n") + "\n"
}

/// What stands between blank lines, with each code block whole.
fn blocks(page: &str) -> Vec<String> {
    let mut blocks: Vec<String> = Vec::new();
    for piece in page.trim_end().split("\n\n") {
        match blocks.last_mut() {
            Some(open) if open.matches("```").count() % 2 == 1 => *open += &format!("\n\n{piece}"),
            _ => blocks.push(piece.to_owned()),
        }
    }
    blocks
}

/// The items of a list, or else the one paragraph.
fn items(prose: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for line in prose.lines() {
        match items.last_mut() {
            Some(item) if marker(line).is_empty() => *item += &format!("\n{line}"),
            _ => items.push(line.to_owned()),
        }
    }
    items
}

fn marker(line: &str) -> &str {
    let (word, _) = line.split_once(' ').unwrap_or_default();
    let is_number = word
        .strip_suffix('.')
        .is_some_and(|number| number.parse::<u8>().is_ok());
    match word == "-" || is_number {
        true => &line[..=word.len()],
        false => "",
    }
}

/// An item stands and falls with its first sentence.
fn kept_sentences(item: &str, is_held: &impl Fn(&str) -> bool) -> Option<String> {
    let marker = marker(item);
    let (mut sentences, mut sentence) = (Vec::new(), String::new());
    for word in item[marker.len()..].split_inclusive(char::is_whitespace) {
        sentence += word;
        if word.trim_end().ends_with('.') && sentence.matches('`').count() % 2 == 0 {
            sentences.push(std::mem::take(&mut sentence));
        }
    }
    sentences.push(sentence);
    if !marker.is_empty() && is_held(&sentences[0]) {
        return None;
    }
    sentences.retain(|sentence| !is_held(sentence));
    let text = sentences.concat();
    (!text.trim().is_empty()).then(|| format!("{marker}{}", text.trim()))
}

#[test]
fn each_kind_of_block_loses_only_what_names_a_later_feature() {
    let page = "\
# Title

Now. A scope
table is later. So is `a. scope table`. Also
now.

- A scope table is later. This goes with it.
- Now. Later, a scope table.

| a | b |
|---|---|
| scope table | later |

For example:

```toml
now = 1

# scope table
```

## A scope table

Later.

### Within

Later.

## Last

Now.
";
    let expected =
        "# Title\n\nNow. Also\nnow.\n\n- Now.\n\n| a | b |\n|---|---|\n\n## Last\n\nNow.\n";
    assert_eq!(without(page, &["scope table"]), expected);
    assert_eq!(without(page, &[]), page);
}
