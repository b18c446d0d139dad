//! The whole words of a heading, and the words that headings are usually made of.

const USUAL: &str = "account agency amount amt annual approp appropriation award base basic benefits bonus center check \
    class code compensation contribution contributions cost count current date deduction deductions department dept \
    description differential division dollars earnings ee emp employee employer end ending er fegli fehb fica first \
    fund grade gross health hire holiday hours hrs id insurance job last leave life location month name net night no \
    number org ot other overtime paid pay payroll percent period pers plan position pp premium quarter rate reg regular \
    ret retirement salary ssn start status step subject sunday tax title to tsp type wages withholding year ytd";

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

pub fn is_usual(word: &str) -> bool {
    is_among(word, USUAL) || is_among(word, "$ # %")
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
