//! A payroll set out as a report: titles, headings, pay, totals and footers.

use super::payroll::{Group, Pay, Payroll, Period};
use super::plan::{Column, Headings, Label, Plan, Repeats, Totals};

#[derive(Clone, PartialEq)]
pub enum Cell {
    Blank,
    /// Part of the merged cell above.
    Merged,
    Text(String),
    Date(Period),
    Cents(i64),
}

#[derive(Clone, Default)]
pub struct Line {
    pub cells: Vec<Cell>,
    pub is_hidden: bool,
    pub is_total: bool,
}

pub type Sheet = Vec<Line>;

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Center,
    Period,
    Sheet,
}

fn text(words: &str) -> Cell {
    if words.is_empty() { Cell::Blank } else { Cell::Text(words.to_owned()) }
}

fn line(plan: &Plan, cell: impl Fn(Column) -> Cell) -> Line {
    Line { cells: plan.columns().into_iter().map(cell).collect(), ..Line::default() }
}

fn remark(words: &[&str]) -> Line {
    Line { cells: words.iter().copied().map(text).collect(), ..Line::default() }
}

fn headings(plan: &Plan) -> Vec<Line> {
    let row = |[center, employee, period, code, basic, other, sign]: [&str; 7]| {
        line(plan, |column| match column {
            Column::Margin => Cell::Blank,
            Column::Center => text(center),
            Column::Employee => text(employee),
            Column::Period => text(period),
            Column::Code => text(code),
            Column::Basic => text(basic),
            Column::Other => text(other),
            Column::Sign => text(sign),
        })
    };
    let report = |basic, other| row(["Cost Center", "Employee ID", "Period End", "Ret Code", basic, other, "DR/CR"]);
    match plan.headings {
        Headings::Absent => vec![],
        Headings::Keys => {
            vec![row([
                "cost_center",
                "employee_id",
                "period_end",
                "retirement_code",
                "basic_pay",
                "other_pay",
                "DR/CR",
            ])]
        }
        Headings::Report => vec![report("Base Pay", "Overtime")],
        Headings::Pivot => vec![report("Sum of Base Pay", "Sum of Overtime")],
        Headings::TwoRows => vec![row(["", "", "", "", "Base Pay", "Overtime", ""]), report("Amount", "Amount")],
    }
}

/// `repeats` is how the row shows its cost center and period.
fn pay_line(group: &Group, pay: &Pay, repeats: Repeats, plan: &Plan) -> Line {
    line(plan, |column| match column {
        Column::Margin => Cell::Blank,
        Column::Center | Column::Period if repeats == Repeats::Blank => Cell::Blank,
        Column::Center | Column::Period if repeats == Repeats::Merged => Cell::Merged,
        Column::Center => text(group.center),
        Column::Period => Cell::Date(group.period),
        Column::Employee => text(&pay.employee.to_string()),
        Column::Code => text(pay.code),
        Column::Basic => Cell::Cents(pay.basic),
        Column::Other => Cell::Cents(pay.other),
        Column::Sign => text(if pay.basic < 0 { "CR" } else { "DR" }),
    })
}

fn total_line(groups: &[Group], level: Level, totals: Totals, plan: &Plan) -> Line {
    let last = &groups[groups.len() - 1];
    let sum = |amount: fn(&Pay) -> i64| Cell::Cents(groups.iter().flat_map(|group| &group.rows).map(amount).sum());
    let name = if level == Level::Center { last.center } else { "" };
    let center = match (totals.label, level) {
        (Label::Nothing, _) => Cell::Blank,
        (Label::InPlaceOfId, _) if plan.has_ids => text(name),
        (Label::Name, Level::Center) => text(name),
        (Label::Name, _) => text("All"),
        (_, Level::Sheet) => text("Grand Total"),
        (_, Level::Period) => text("Period Total"),
        (Label::NameAndWord, _) => text(&format!("{name} Total")),
        _ => text("Subtotal"),
    };
    line(plan, |column| match column {
        Column::Center => center.clone(),
        Column::Employee if totals.label == Label::InPlaceOfId => text("Total"),
        Column::Period if totals.have_period => Cell::Date(last.period),
        Column::Code if totals.have_code => text(last.rows[0].code),
        Column::Basic => sum(|pay| pay.basic),
        Column::Other => sum(|pay| pay.other),
        Column::Sign if totals.have_code => text("DR"),
        _ => Cell::Blank,
    })
}

fn with_total(mut lines: Vec<Line>, groups: &[Group], level: Level, plan: &Plan) -> Vec<Line> {
    let is_wanted = |totals: &Totals| match level {
        Level::Center => totals.of_centers,
        Level::Period => totals.of_periods,
        Level::Sheet => totals.of_sheets,
    };
    if let Some(totals) = plan.totals.filter(is_wanted) {
        let place = if totals.are_above { 0 } else { lines.len() };
        lines.insert(place, Line { is_total: true, ..total_line(groups, level, totals, plan) });
    }
    lines
}

fn center_lines(group: &Group, plan: &Plan) -> Vec<Line> {
    let repeats = |index| if index == 0 { Repeats::Written } else { plan.repeats };
    let mut lines: Vec<Line> =
        group.rows.iter().enumerate().map(|(index, pay)| pay_line(group, pay, repeats(index), plan)).collect();
    if plan.has_hidden_row && group.center == "OPS" {
        let void = Pay { employee: 8_888, code: "4", basic: 77_731, other: 0 };
        lines.push(Line { is_hidden: true, ..pay_line(group, &void, plan.repeats, plan) });
    }
    let mut lines = with_total(lines, std::slice::from_ref(group), Level::Center, plan);
    if plan.has_blank_rows {
        lines.push(Line::default());
    }
    lines
}

fn period_lines(groups: &[Group], plan: &Plan) -> Vec<Line> {
    let mut lines = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        if plan.has_pages && index > 0 {
            lines.push(remark(&[&format!("Page {}", index + 1)]));
            lines.extend(headings(plan));
        }
        lines.extend(center_lines(group, plan));
    }
    with_total(lines, groups, Level::Period, plan)
}

fn periods(groups: &[Group]) -> impl Iterator<Item = &[Group]> {
    groups.chunk_by(|one, next| one.period == next.period)
}

fn sheet(groups: &[Group], plan: &Plan) -> Sheet {
    let mut lines = Vec::new();
    if plan.has_titles {
        lines.extend([remark(&["Register of invented pay"]), remark(&["Run on:", "12/2/2025"]), Line::default()]);
    }
    lines.extend(headings(plan));
    let body = periods(groups).flat_map(|groups| period_lines(groups, plan)).collect();
    lines.extend(with_total(body, groups, Level::Sheet, plan));
    if plan.has_footer {
        lines.extend([Line::default(), remark(&["End of report"]), remark(&["For official use only"])]);
    }
    lines
}

pub fn sheets(payroll: &Payroll, plan: &Plan) -> Vec<Sheet> {
    if plan.has_sheet_for_each_period {
        periods(&payroll.groups).map(|groups| sheet(groups, plan)).collect()
    } else {
        vec![sheet(&payroll.groups, plan)]
    }
}
