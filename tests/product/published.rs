//! The federal examples that OPM, FASAB, Treasury and Labor published.

use crate::support::*;

#[test]
fn agency_xyz_imputes_what_the_letter_says() {
    let desk = Desk::example("opm-1998");
    assert_includes(
        &desk.figures(""),
        "pension.service_cost 149,750; pension.employee_contributions 37,000; pension.employer_contributions 69,300",
    );
    assert_includes(
        &desk.figures(""),
        "pension.imputed_financing 43,450; fehb.enrollment 65.5; fehb.service_cost 165,650; fegli.service_cost 150",
    );
    assert_eq!(desk.balances(""), sums("6400 209,250; 5780 -209,250"));
    insta::assert_snapshot!("agency_xyz_journal", desk.text("generate"));
    insta::assert_snapshot!("agency_xyz_worksheets", desk.text("worksheet"));
    assert_includes(&desk.edit("\"dollars\"", "\"cents\"").figures(""), "fehb.service_cost 165,649.50");
}

#[test]
fn attachment_c_accrues_and_pays_a_period() {
    let desk = Desk::fixture("published/opm-attachment-c", "biweekly.toml");
    assert_eq!(desk.balances("--through 1998-01-17"), sums("6100 1,000; 6400 85; 2210 -1,085"));
    assert_eq!(desk.balances(""), sums("6100 1,000; 6400 85; 1010 -1,085; 3100 1,085; 5700 -1,085"));
    insta::assert_snapshot!(desk.text("generate"));
}

#[test]
fn attachment_c_imputes_in_three_forms() {
    let desk = Desk::fixture("published/opm-attachment-c", "year.toml");
    assert_eq!(desk.balances(""), sums("6400 2,259; 5780 -2,259"));
    assert_eq!(desk.edit("rounding", "edition = 1999\nrounding").balances(""), sums("6730 2,259; 5780 -2,259"));
    assert_eq!(desk.append("[accounts]\nimputed_cost = '6100'").balances(""), sums("6100 2,259; 5780 -2,259"));
}

#[test]
fn interpretation_4_reaches_its_balances() {
    let (shortfall, excess) = ("6400 635,000; 1010 -630,000; 5780 -5,000", "6400 635,000; 5760 5,000; 1010 -640,000");
    for (paragraph, balances) in [
        ("07", "6400 4,500; 5760 500; 1010 -5,000"),
        ("12", shortfall),
        ("13", excess),
        ("14", "1010 640,000; 5400 -635,000; 5750 -5,000"),
        ("15a", shortfall),
        ("15b", excess),
    ] {
        let desk = Desk::fixture("published/interpretation-4", &format!("paragraph-{paragraph}.toml"));
        assert_eq!(desk.balances(""), sums(balances), "¶{paragraph}");
    }
}

#[test]
fn a_revision_is_the_two_entries_of_paragraph_15() {
    let desk = Desk::fixture("published/interpretation-4", "paragraph-15a.toml");
    assert_eq!(desk.posted_by("revision-expense"), sums("5760 35,000; 6400 -35,000"));
    assert_eq!(desk.posted_by("revision-offset"), sums("5780 35,000; 5760 -35,000"));
    let desk = Desk::fixture("published/interpretation-4", "paragraph-15b.toml");
    assert_eq!(desk.posted_by("revision-expense"), sums("5760 45,000; 6400 -45,000"));
    assert_eq!(desk.posted_by("revision-offset"), sums("5780 40,000; 5760 -40,000"));
    insta::assert_snapshot!(desk.text("generate --format markdown"));
}

#[test]
fn treasurys_scenario_closes_and_reverses() {
    let desk = Desk::fixture("published/treasury-payroll", "book.toml");
    let before = "4119 300; 4610 -130; 4901 -70; 4902 -100; 1010 200; 3107 170; 6100 170; 6800 36; 2210 -70; 2220 -36; 3101 -300; 5700 -170";
    assert_eq!(desk.balances(""), sums(before));
    assert_eq!(
        desk.balances("--post-closing"),
        sums("4201 200; 4650 -130; 4901 -70; 1010 200; 2210 -70; 2220 -36; 3100 -130; 3310 36")
    );
    assert_includes(&desk.balances("--through 2007-10-01"), "2210 0; 4901 0; 4610 0; 4650 -200; 6100 -70; 3310 36");
    assert_eq!(total_by(&desk.rows("generate --closing"), &["account"]), desk.balances("--post-closing"));
    insta::assert_snapshot!(desk.text("balance"));
}

#[test]
fn labors_sample_agency_has_its_three_estimates() {
    let desk = Desk::fixture("published/feca-2012", "book.toml");
    assert_includes(
        &desk.figures(""),
        "feca.quarters 12; feca.annual_medical 120,000; feca.annual_compensation 260,000",
    );
    assert_includes(&desk.figures(""), "feca.high 4,670,000; feca.overall 4,274,000; feca.low 3,830,000");
    assert_eq!(desk.balances(""), sums("7600 4,274,000; 2650 -4,274,000; 6850 400,000; 2225 -400,000"));
    assert!(!desk.remarks().contains("warning"));
    insta::assert_snapshot!(desk.text("worksheet"));
}

#[test]
fn the_example_agency_keeps_its_entries() {
    let desk = Desk::example("agency");
    let by_rule = total_by(&desk.rows("generate"), &["rule", "account"]);
    insta::assert_snapshot!(
        by_rule.iter().map(|(name, amount)| format!("{name} {amount}")).collect::<Vec<_>>().join("\n")
    );
    assert!(!desk.remarks().contains("warning"));
}
