//! The columns of an extract and the headings that they usually go by.

use std::ops::AddAssign;

use crate::base::money::Money;
use crate::base::names::{Word, words};
use crate::input::proof::GROSS_PAY;
use crate::input::shape::{ColumnKey, Holds};

words! {
    /// The amounts of a payroll row.
    Item {
        BasicPay = "basic_pay", OtherPay = "other_pay", OneTimePay = "one_time_pay", OtherWithholding = "other_withholding",
        EmployeeRetirement = "employee_retirement", AgencyRetirement = "agency_retirement",
        AgencyFehb = "agency_fehb", AgencyFegli = "agency_fegli", AgencyFica = "agency_fica", AgencyTsp = "agency_tsp",
    }
}

impl Item {
    pub const COUNT: usize = Item::ALL.len();
    /// The employee's contribution, then the agency's.
    pub const CONTRIBUTIONS: [Item; 2] = [Item::EmployeeRetirement, Item::AgencyRetirement];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Column {
    PeriodEnd,
    PayDate,
    EmployeeId,
    Fund,
    CostCenter,
    RetirementCode,
    Pay(Item),
    AnnualSalary,
    Hours,
    Headcount,
    FehbEnrolled,
    FegliEnrolled,
    PayCode,
    Amount,
    GrossPay,
    Sign,
}

impl Word for Column {
    const ALL: &'static [Column] = &[
        Column::PeriodEnd,
        Column::PayDate,
        Column::EmployeeId,
        Column::Fund,
        Column::CostCenter,
        Column::RetirementCode,
        Column::Pay(Item::BasicPay),
        Column::Pay(Item::OtherPay),
        Column::Pay(Item::OneTimePay),
        Column::Pay(Item::OtherWithholding),
        Column::Pay(Item::EmployeeRetirement),
        Column::Pay(Item::AgencyRetirement),
        Column::Pay(Item::AgencyFehb),
        Column::Pay(Item::AgencyFegli),
        Column::Pay(Item::AgencyFica),
        Column::Pay(Item::AgencyTsp),
        Column::AnnualSalary,
        Column::Hours,
        Column::Headcount,
        Column::FehbEnrolled,
        Column::FegliEnrolled,
        Column::PayCode,
        Column::Amount,
        Column::GrossPay,
        Column::Sign,
    ];

    fn word(self) -> &'static str {
        match self {
            Column::PeriodEnd => "period_end",
            Column::PayDate => "pay_date",
            Column::EmployeeId => "employee_id",
            Column::Fund => "fund",
            Column::CostCenter => "cost_center",
            Column::RetirementCode => "retirement_code",
            Column::Pay(item) => item.word(),
            Column::AnnualSalary => "annual_salary",
            Column::Hours => "hours",
            Column::Headcount => "headcount",
            Column::FehbEnrolled => "fehb_enrolled",
            Column::FegliEnrolled => "fegli_enrolled",
            Column::PayCode => "pay_code",
            Column::Amount => "amount",
            Column::GrossPay => GROSS_PAY,
            Column::Sign => ColumnKey::SIGN.name,
        }
    }
}

impl Column {
    /// Headings that can mean nothing else, without case or spacing. "Gross" and "Salary" can, so they are not here.
    fn synonyms(self) -> &'static str {
        match self {
            Column::PeriodEnd => {
                "periodenddate periodending periodendingdate payperiodend payperiodenddate payperiodending \
                 payperiodendingdate ppend ppenddate ppe ppedate ppending"
            }
            Column::PayDate => "paymentdate checkdate datepaid paiddate payday officialpaydate",
            Column::EmployeeId => ColumnKey::EMPLOYEE_ID.synonyms,
            Column::Fund => "fundcode fundid fundno fundnumber",
            Column::CostCenter => "costcentre costctr costcentercode costcenterid",
            Column::RetirementCode => {
                "retirementplan retirementplancode retcode retplan retirecode \
                 retirementcoverage retirementcoveragecode retirementcategory"
            }
            Column::Pay(Item::BasicPay) => "basepay basicpayamount basepayamount basicpayamt basepayamt",
            Column::Pay(Item::OtherPay) => "otherearnings otherpayamount",
            Column::Pay(Item::OtherWithholding) => "otherwithholdings otherdeductions",
            Column::Pay(Item::EmployeeRetirement) => {
                "eeretirement retirementemployee retirementee retirementdeduction \
                 retirementwithheld employeeretirementcontribution"
            }
            Column::Pay(Item::AgencyRetirement) => {
                "employerretirement erretirement retirementagency retirementemployer retirementer agencyretirementcontribution \
                 employerretirementcontribution"
            }
            Column::Pay(Item::AgencyFehb) => "employerfehb erfehb fehbagency fehbemployer fehber",
            Column::Pay(Item::AgencyFegli) => "employerfegli erfegli fegliagency fegliemployer feglier",
            Column::Pay(Item::AgencyFica) => "employerfica erfica ficaagency ficaemployer ficaer",
            Column::Pay(Item::AgencyTsp) => "employertsp ertsp tspagency tspemployer tsper",
            Column::AnnualSalary => "annualrate annualpayrate annualbasicpay",
            Column::Headcount => "employeecount numberofemployees",
            Column::FehbEnrolled => "fehbenrollment enrolledinfehb enrolledfehb",
            Column::FegliEnrolled => "feglienrollment enrolledinfegli enrolledfegli",
            Column::PayCode => "earningscode earningcode paytype payelement",
            Column::Amount => "amt",
            Column::Pay(Item::OneTimePay) | Column::Hours | Column::GrossPay | Column::Sign => "",
        }
    }

    pub(super) fn key(self) -> ColumnKey {
        let key = |holds| ColumnKey::new(self.word(), holds).or(self.synonyms());
        match self {
            Column::PeriodEnd => key(Holds::Date).required().grouping(),
            Column::PayDate => key(Holds::Date).grouping(),
            Column::EmployeeId => key(Holds::Person),
            Column::Fund | Column::CostCenter => key(Holds::Text).grouping(),
            Column::RetirementCode | Column::PayCode => key(Holds::Text).required().grouping(),
            Column::Pay(Item::BasicPay) | Column::AnnualSalary | Column::Amount => {
                key(Holds::Dollars).of_a_period().required()
            }
            Column::Pay(_) => key(Holds::Dollars).of_a_period(),
            Column::GrossPay => key(Holds::Dollars).only_compared(),
            Column::Hours => key(Holds::Count).required().fine(),
            Column::Headcount => key(Holds::Count).required(),
            Column::FehbEnrolled | Column::FegliEnrolled => key(Holds::YesOrNo),
            Column::Sign => ColumnKey::SIGN,
        }
    }

    /// Its place among the columns of a payroll's shape.
    pub(super) fn index(self) -> usize {
        Column::ALL.iter().take_while(|&&column| column != self).count()
    }
}

/// An amount for each item, in 64 bits, since a department's payroll holds a million of these.
///
/// An amount that does not fit stays out of range whatever is added to it, and is refused as any such amount is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pay([i64; Item::COUNT]);

const TOO_LARGE: i64 = i64::MAX;

impl Pay {
    pub fn of(&self, item: Item) -> Money {
        Money::from_cents(self.0[item as usize])
    }

    pub fn set(&mut self, item: Item, amount: Money) {
        self.0[item as usize] = i64::try_from(amount.cents()).unwrap_or(TOO_LARGE);
    }

    pub fn add(&mut self, item: Item, amount: Money) {
        let mut more = Pay::default();
        more.set(item, amount);
        *self += &more;
    }

    pub fn gross(&self) -> Money {
        self.of(Item::BasicPay) + self.of(Item::OtherPay) + self.of(Item::OneTimePay)
    }

    pub fn withheld(&self) -> Money {
        self.of(Item::EmployeeRetirement) + self.of(Item::OtherWithholding)
    }
}

impl AddAssign<&Pay> for Pay {
    fn add_assign(&mut self, other: &Pay) {
        for (sum, more) in self.0.iter_mut().zip(other.0) {
            *sum = if *sum == TOO_LARGE || more == TOO_LARGE {
                TOO_LARGE
            } else {
                sum.checked_add(more).unwrap_or(TOO_LARGE)
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_that_did_not_fit_never_comes_back_into_range() {
        let mut pay = Pay::default();
        (0..100).for_each(|_| pay.add(Item::BasicPay, Money::LIMIT));
        (0..92).for_each(|_| pay.add(Item::BasicPay, -Money::LIMIT));
        assert!(!pay.of(Item::BasicPay).in_range());
    }
}
