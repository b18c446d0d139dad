//! The roles that the checklist and the notes ask about. Rules name these and others, as data.

use crate::base::names::words;

words! {
    Role {
        AccruedPensionCost = "accrued_pension_cost",
        ActuarialChange = "actuarial_change",
        ActuarialFeca = "actuarial_feca",
        Allotments = "allotments",
        AppropriationsDisbursed = "appropriations_disbursed",
        AppropriationsRealized = "appropriations_realized",
        AppropriationsUsed = "appropriations_used",
        AwaitingWarrant = "awaiting_warrant",
        BenefitExpense = "benefit_expense",
        Cash = "cash",
        ContributionsPayable = "contributions_payable",
        CumulativeResults = "cumulative_results",
        DeliveredPaid = "delivered_paid",
        DeliveredUnpaid = "delivered_unpaid",
        DownwardUnpaid = "downward_unpaid",
        ExpendedAppropriations = "expended_appropriations",
        ExpendedDisbursed = "expended_disbursed",
        ExpiredAllotments = "expired_allotments",
        FecaPayable = "feca_payable",
        FutureFundedExpense = "future_funded_expense",
        ImputedCost = "imputed_cost",
        ImputedFinancing = "imputed_financing",
        PayrollPayable = "payroll_payable",
        PermittedUnfundedAccruals = "permitted_unfunded_accruals",
        PersPayable = "pers_payable",
        PrepaymentCredit = "prepayment_credit",
        SalaryExpense = "salary_expense",
        SeparatelyIdentified = "separately_identified",
        ThriftExpense = "thrift_expense",
        TotalResources = "total_resources",
        TransferIn = "transfer_in",
        TransferOut = "transfer_out",
        UnamortizedSettlements = "unamortized_settlements",
        Unapportioned = "unapportioned",
        UnexpendedAppropriations = "unexpended_appropriations",
        UnfundedBenefitExpense = "unfunded_benefit_expense",
        UnfundedEmployment = "unfunded_employment",
        UnfundedFeca = "unfunded_feca",
        UnfundedLeave = "unfunded_leave",
        UpwardUnpaid = "upward_unpaid",
        WithholdingsPayable = "withholdings_payable",
    }
}

#[cfg(test)]
mod tests {
    use include_dir::{Dir, include_dir};

    use super::*;
    use crate::base::names::Word;

    #[test]
    fn a_shipped_chart_gives_each_an_account() {
        let shipped: Dir = include_dir!("$CARGO_MANIFEST_DIR/ussgl");
        let files = shipped.files().chain(shipped.dirs().flat_map(Dir::files));
        let text: String = files.filter_map(|file| file.contents_utf8()).collect();
        for role in Role::ALL {
            assert!(text.contains(&format!("\n{role} = ")), "{role}");
        }
    }
}
