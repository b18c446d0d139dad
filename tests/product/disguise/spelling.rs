//! Ways to write an amount and a date.

use super::payroll::Period;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amounts {
    Plain,
    Separated,
    Dollars,
    DecimalComma,
    /// As binary arithmetic leaves it: 1000.0999999999999.
    Noisy,
    Implied,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Negatives {
    Minus,
    Parentheses,
    TrailingMinus,
    Credit,
    SignColumn,
    Overpunch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dates {
    Iso,
    MonthFirst,
    ShortYear,
    DayFirst,
    Named,
    Digits,
    Serial,
    Midnight,
}

fn grouped(dollars: i64, separator: char) -> String {
    match dollars {
        0..1_000 => dollars.to_string(),
        _ => format!("{}{separator}{:03}", grouped(dollars / 1_000, separator), dollars % 1_000),
    }
}

fn unsigned(size: i64, style: Amounts) -> String {
    let dollars = size / 100;
    let cents = size % 100;
    match style {
        Amounts::Noisy if size % 3 == 1 => format!("{}.{:02}99999999999", (size - 1) / 100, (size - 1) % 100),
        Amounts::Noisy if size % 3 == 2 => format!("{dollars}.{cents:02}00000000002"),
        Amounts::Plain | Amounts::Noisy => format!("{dollars}.{cents:02}"),
        Amounts::Separated => format!("{}.{cents:02}", grouped(dollars, ',')),
        Amounts::Dollars => format!("${}.{cents:02}", grouped(dollars, ',')),
        Amounts::DecimalComma => format!("{},{cents:02}", grouped(dollars, '.')),
        Amounts::Implied => format!("{size:010}"),
    }
}

pub fn amount(cents: i64, style: Amounts, negatives: Negatives) -> String {
    let text = unsigned(cents.abs(), style);
    match negatives {
        Negatives::Overpunch => {
            let punches = if cents < 0 { b"}JKLMNOPQR" } else { b"{ABCDEFGHI" };
            format!("{}{}", &text[..text.len() - 1], char::from(punches[(cents.abs() % 10) as usize]))
        }
        _ if cents >= 0 => text,
        Negatives::Minus => format!("-{text}"),
        Negatives::Parentheses => format!("({text})"),
        Negatives::TrailingMinus => format!("{text}-"),
        Negatives::Credit => format!("{text} CR"),
        Negatives::SignColumn => text,
    }
}

pub fn date(Period { month, day, serial }: Period, style: Dates) -> String {
    match style {
        Dates::Iso => format!("2025-{month:02}-{day:02}"),
        Dates::MonthFirst => format!("{month}/{day}/2025"),
        Dates::ShortYear => format!("{month:02}/{day:02}/25"),
        Dates::DayFirst => format!("{day:02}.{month:02}.2025"),
        Dates::Named => format!("{day}-{}-2025", if month == 10 { "Oct" } else { "Nov" }),
        Dates::Digits => format!("2025{month:02}{day:02}"),
        Dates::Serial => serial.to_string(),
        Dates::Midnight => format!("{month}/{day}/2025 0:00"),
    }
}
