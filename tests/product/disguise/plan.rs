//! Which disguises a file wears, and the keys with which its book describes them.

use super::chance::Chance;
use super::container::{self, Container, Encoding};
use super::spelling::{Amounts, Dates, Negatives};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Margin,
    Center,
    Employee,
    Period,
    Code,
    Basic,
    Other,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Headings {
    Keys,
    Report,
    TwoRows,
    Pivot,
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Label {
    /// "Subtotal" in the first column.
    Word,
    /// "OPS Total" in the cost center's column.
    NameAndWord,
    /// "Total" where an employee's id would be.
    InPlaceOfId,
    /// The cost center alone, or "All".
    Name,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct Totals {
    pub of_centers: bool,
    pub of_periods: bool,
    pub of_sheets: bool,
    pub are_above: bool,
    pub label: Label,
    pub have_period: bool,
    pub have_code: bool,
}

/// How a group's cost center and period are shown after its first row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repeats {
    Written,
    Blank,
    Merged,
}

#[derive(Debug)]
pub struct Plan {
    pub container: Container,
    pub has_ids: bool,
    pub headings: Headings,
    pub has_titles: bool,
    pub has_footer: bool,
    pub has_pages: bool,
    pub has_blank_rows: bool,
    pub has_margins: bool,
    pub has_sheet_for_each_period: bool,
    pub has_hidden_row: bool,
    pub repeats: Repeats,
    pub totals: Option<Totals>,
    pub amounts: Amounts,
    pub negatives: Negatives,
    pub dates: Dates,
    /// False if the book leaves out the keys that settle the file, so that the reader has to ask.
    pub has_keys: bool,
}

impl Totals {
    fn draw(chance: &mut Chance) -> Totals {
        let of_centers = chance.percent(65);
        let of_periods = chance.percent(35);
        Totals {
            of_centers,
            of_periods,
            of_sheets: chance.percent(60) || !(of_centers || of_periods),
            are_above: chance.percent(30),
            label: chance.pick(&[Label::Word, Label::NameAndWord, Label::InPlaceOfId, Label::Name, Label::Nothing]),
            have_period: chance.percent(45),
            have_code: chance.percent(40),
        }
    }

    /// A pivot table puts a bare name above its rows, or the name and "Total" below them.
    fn of_pivot_table(chance: &mut Chance) -> Totals {
        let are_above = chance.percent(50);
        let label = if are_above { Label::Name } else { Label::NameAndWord };
        Totals { of_centers: true, of_sheets: true, are_above, label, have_code: false, ..Totals::draw(chance) }
    }
}

impl Plan {
    pub fn plain() -> Plan {
        Plan {
            container: Container::COMMAS,
            has_ids: true,
            headings: Headings::Keys,
            has_titles: false,
            has_footer: false,
            has_pages: false,
            has_blank_rows: false,
            has_margins: false,
            has_sheet_for_each_period: false,
            has_hidden_row: false,
            repeats: Repeats::Written,
            totals: None,
            amounts: Amounts::Plain,
            negatives: Negatives::Minus,
            dates: Dates::Iso,
            has_keys: true,
        }
    }

    /// Nothing but headings and pay.
    pub fn draw_clean(chance: &mut Chance) -> Plan {
        Plan {
            container: chance.pick(&[Container::COMMAS, Container::COMMAS, Container::Workbook]),
            has_ids: chance.percent(65),
            amounts: chance.pick(&[Amounts::Plain, Amounts::Dollars]),
            ..Plan::plain()
        }
    }

    pub fn draw(chance: &mut Chance) -> Plan {
        let mut plan = match chance.within(0..10) {
            0 => Plan::draw_fixed(chance),
            1..4 => Plan::draw_workbook(chance),
            _ => Plan::draw_delimited(chance),
        };
        plan.has_ids = chance.percent(75);
        plan.has_keys = chance.percent(85);
        plan.totals = chance.percent(65).then(|| Totals::draw(chance));
        if plan.headings == Headings::Pivot {
            plan.totals = Some(Totals::of_pivot_table(chance));
            plan.repeats = Repeats::Blank;
        }
        plan
    }

    fn draw_report(chance: &mut Chance) -> Plan {
        use Headings::*;
        Plan {
            headings: chance.pick(&[Keys, Keys, Report, Report, Report, TwoRows, Pivot]),
            has_titles: chance.percent(40),
            has_footer: chance.percent(30),
            has_pages: chance.percent(20),
            has_blank_rows: chance.percent(25),
            has_margins: chance.percent(20),
            ..Plan::plain()
        }
    }

    fn draw_delimited(chance: &mut Chance) -> Plan {
        use {Amounts::*, Dates::*, Negatives::*};
        let delimiter = chance.pick(b",,,;\t|~");
        let encoding = chance.pick(&[Encoding::Utf8, Encoding::MarkedUtf8, Encoding::Utf16, Encoding::Windows]);
        let container = Container::Delimited {
            delimiter,
            is_declared: delimiter == b'~' || chance.percent(10),
            quotes_all: chance.percent(20),
            encoding,
        };
        let amounts = chance.pick(&[Plain, Separated, Dollars, Dollars, DecimalComma, Noisy, Implied]);
        let negatives = match amounts {
            Implied => chance.pick(&[Minus, Overpunch, SignColumn]),
            _ => chance.pick(&[Minus, Parentheses, TrailingMinus, Credit, SignColumn]),
        };
        Plan {
            container,
            amounts,
            negatives,
            dates: chance.pick(&[Iso, MonthFirst, ShortYear, DayFirst, Named, Digits, Serial, Midnight]),
            repeats: if chance.percent(20) { Repeats::Blank } else { Repeats::Written },
            ..Plan::draw_report(chance)
        }
    }

    fn draw_workbook(chance: &mut Chance) -> Plan {
        Plan {
            container: Container::Workbook,
            has_sheet_for_each_period: chance.percent(35),
            has_hidden_row: chance.percent(25),
            repeats: chance.pick(&[Repeats::Written, Repeats::Written, Repeats::Blank, Repeats::Merged]),
            amounts: chance.pick(&[Amounts::Plain, Amounts::Noisy, Amounts::Dollars]),
            negatives: chance.pick(&[Negatives::Minus, Negatives::Minus, Negatives::Credit, Negatives::SignColumn]),
            dates: chance.pick(&[Dates::Serial, Dates::Serial, Dates::MonthFirst]),
            ..Plan::draw_report(chance)
        }
    }

    fn draw_fixed(chance: &mut Chance) -> Plan {
        Plan {
            container: Container::Fixed,
            headings: Headings::Absent,
            amounts: Amounts::Implied,
            negatives: chance.pick(&[Negatives::Overpunch, Negatives::Minus, Negatives::SignColumn]),
            dates: Dates::Digits,
            ..Plan::plain()
        }
    }

    pub fn columns(&self) -> Vec<Column> {
        use Column::*;
        let is_shown = |column: &Column| match column {
            Margin => self.has_margins,
            Employee => self.has_ids,
            Sign => self.negatives == Negatives::SignColumn,
            _ => true,
        };
        [Margin, Center, Employee, Period, Code, Margin, Basic, Other, Sign].into_iter().filter(is_shown).collect()
    }

    /// What the book adds to `[payroll]`.
    pub fn keys(&self) -> String {
        let mut keys = Vec::new();
        let mut mapped = match self.headings {
            Headings::Keys | Headings::Absent => vec![],
            Headings::Report => vec!["other_pay = 'Overtime'"],
            Headings::TwoRows => vec!["basic_pay = 'Base Pay Amount'", "other_pay = 'Overtime Amount'"],
            Headings::Pivot => vec!["basic_pay = 'Sum of Base Pay'", "other_pay = 'Sum of Overtime'"],
        };
        if self.container == Container::Fixed {
            keys.push(container::fixed_key(self));
        } else if self.has_keys && self.negatives == Negatives::SignColumn {
            mapped.push("sign = 'DR/CR'");
        }
        if !mapped.is_empty() {
            keys.push(format!("columns = {{ {} }}", mapped.join(", ")));
        }
        let settling = [
            (self.repeats == Repeats::Blank, "fill_down = ['cost_center', 'period_end']"),
            (self.has_sheet_for_each_period, "sheet = '*'"),
            (self.has_hidden_row, "hidden_rows = 'skip'"),
            (self.amounts == Amounts::Implied, "implied_decimals = true"),
            (self.dates == Dates::DayFirst, "date_order = 'day-first'"),
        ];
        keys.extend(
            settling.iter().filter(|(is_needed, _)| *is_needed && self.has_keys).map(|(_, key)| key.to_string()),
        );
        keys.join("\n")
    }
}
