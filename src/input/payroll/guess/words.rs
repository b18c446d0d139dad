//! The whole words of a heading.

/// "YTDBasePay_2" is "ytd", "base", "pay" and "2". The marks `$`, `#` and `%` are words too.
pub fn words(heading: &str) -> Vec<String> {
    let letters: Vec<char> = heading.chars().collect();
    let mut spaced = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |index| letters[index]);
        let is_before_small = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        let is_hump = letter.is_uppercase() && (before.is_lowercase() || is_before_small);
        if is_hump || letter.is_numeric() != before.is_numeric() {
            spaced.push(' ');
        }
        match letter {
            '$' | '#' | '%' => spaced.extend([' ', letter, ' ']),
            _ if letter.is_alphanumeric() => spaced.extend(letter.to_lowercase()),
            _ => spaced.push(' '),
        }
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether a word is one of those in a list that has spaces between them.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_heading_is_split_into_whole_words() {
        for (heading, words) in
            [("YTDBasePay_2", "ytd base pay 2"), ("Refund", "refund"), ("OT($)", "ot $"), ("employeeID", "employee id")]
        {
            assert_eq!(super::words(heading).join(" "), words);
        }
    }
}
