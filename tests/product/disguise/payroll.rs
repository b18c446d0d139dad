//! The payroll itself, in whole cents, before it is written down.

use rust_decimal::Decimal;

use super::chance::Chance;
use crate::support::Sums;

/// The end of a pay period in 2025.
#[derive(Clone, Copy, PartialEq)]
pub struct Period {
    pub month: u8,
    pub day: u8,
    /// The day as a spreadsheet numbers it.
    pub serial: u32,
}

const PERIODS: [Period; 3] = [
    Period { month: 10, day: 18, serial: 45_948 },
    Period { month: 11, day: 1, serial: 45_962 },
    Period { month: 11, day: 15, serial: 45_976 },
];

#[derive(Clone, Copy)]
pub struct Pay {
    pub employee: i64,
    pub code: &'static str,
    pub basic: i64,
    pub other: i64,
}

/// One cost center's rows for one period. There are at least two, since the total of one row is only its twin.
pub struct Group {
    pub period: Period,
    pub center: &'static str,
    pub rows: Vec<Pay>,
}

pub struct Payroll {
    pub groups: Vec<Group>,
}

fn staff(first_id: i64, chance: &mut Chance) -> Vec<Pay> {
    let heads = if chance.percent(5) { chance.within(20..60) } else { chance.within(2..6) };
    let step = chance.pick(&[1, 1, 100]);
    let hire = |employee| Pay {
        employee,
        code: chance.pick(&["1", "4"]),
        basic: chance.within(60_000..520_000) / step * step,
        other: 0,
    };
    (first_id..first_id + heads).map(hire).collect()
}

impl Payroll {
    pub fn invent(chance: &mut Chance) -> Payroll {
        let centers = &["OPS", "Café", "LAB"][..chance.within(1..4) as usize];
        let staffs: Vec<Vec<Pay>> = (1..=centers.len() as i64).map(|place| staff(place * 1_000 + 1, chance)).collect();
        let mut groups = Vec::new();
        for &period in &PERIODS[..chance.within(1..4) as usize] {
            for (&center, staff) in centers.iter().zip(&staffs) {
                let mut rows = staff.clone();
                for row in &mut rows {
                    row.other = if chance.percent(30) { chance.within(1_000..50_000) } else { 0 };
                }
                if chance.percent(35) {
                    rows.push(Pay { basic: -chance.within(100..40_000), other: 0, ..staff[0] });
                }
                groups.push(Group { period, center, rows });
            }
        }
        Payroll { groups }
    }

    /// True pay that looks like a total or a double.
    pub fn with_coincidences(mut self, chance: &mut Chance) -> Payroll {
        let name = chance.pick(&["OPS", "Total Force", "Total Force", "All Hazards", "Summit"]);
        for (group, employee) in self.groups.iter_mut().zip(9_001..) {
            if group.center == "OPS" {
                group.center = name;
            }
            let rows = &mut group.rows;
            let first = rows[0];
            let sum_of = |rows: &[Pay]| Pay {
                employee,
                code: first.code,
                basic: rows.iter().map(|row| row.basic).sum(),
                other: rows.iter().map(|row| row.other).sum(),
            };
            let reversal = Pay { basic: -first.basic, other: -first.other, ..first };
            match chance.within(0..8) {
                0 => rows.insert(2, sum_of(&rows[..2])),
                1 => rows.insert(0, sum_of(&rows[..2])),
                2 => rows.push(sum_of(rows)),
                3 => rows.insert(1, Pay { employee, ..first }),
                4 => rows.extend([reversal, first]),
                5 => rows.insert(1, reversal),
                6 => rows.insert(1, first),
                _ => rows.iter_mut().for_each(|row| row.basic = first.basic),
            }
        }
        self
    }

    /// By period and cost center.
    pub fn gross(&self) -> Sums {
        let sum = |group: &Group| {
            let name = format!("2025-{:02}-{:02} {}", group.period.month, group.period.day, group.center);
            (name, Decimal::new(group.rows.iter().map(|row| row.basic + row.other).sum(), 2))
        };
        self.groups.iter().map(sum).collect()
    }
}
