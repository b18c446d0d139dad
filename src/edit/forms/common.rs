//! The forms that more than one kind of book has.

use super::form::{FUNDS, Form, Records, Season, cost_center, date, fund, money, text, year};
use crate::book::Regime;
use crate::edit::question::{Kind, Question, ask, one_of};

pub fn heading(regime: Regime) -> Form {
    let about = "The last day that entries are made for, who prepares them, and the book's name.";
    let first_year = ask("first_year", "First fiscal year", Kind::Year).help("Nothing dated before it is generated.");
    Form::new("heading", "book", Season::Month, ["Period and preparer", "the period and preparer"], about)
        .with(Records::One)
        .asks([
            date("through", "Entries through").required().help("Move it to the end of the month that you are closing."),
            text("preparer", "Preparer").help("Someone else must approve the entries."),
            text("name", "Name of the entity").required(),
            if regime == Regime::Ussgl { first_year.required() } else { first_year },
            text("formerly", "Former name")
                .rare()
                .help("If you rename the entity after approving entries, give its old name."),
        ])
}

pub fn funds(regime: Regime) -> Form {
    let form = Form::new("fund", "fund", Season::Setup, ["Funds", "a fund"], "The funds that bear the costs.")
        .asks([text("id", "Code").required().help("Spell it as your payroll extract does, with any leading zeros.")]);
    if regime != Regime::Ussgl {
        return form;
    }
    form.asks([
        text("tas", "Treasury account symbol").help("As 999-2026/2026-0100-000, or 999-X-0100-000 for a no-year fund."),
        ask("successor", "Successor", FUNDS)
            .help("The fund that takes over when this one expires. Add that fund first."),
        ask("appropriated", "Uses appropriations", Kind::YesOrNo)
            .blank("Yes, as usual")
            .help("Choose No for a revolving fund."),
        ask("late_pay", "Keeps pay for periods after it expires", Kind::YesOrNo).blank("No, as usual").rare(),
    ])
}

pub fn frequency(regime: Regime) -> Question {
    let choices = [
        ("weekly", "Weekly"),
        ("biweekly", "Every two weeks"),
        ("semi-monthly", "Twice a month"),
        ("monthly", "Monthly"),
    ];
    let blank = if regime == Regime::Ussgl { "Every two weeks, as usual" } else { "Not given" };
    ask("frequency", "How often people are paid", one_of(&choices)).blank(blank)
}

pub fn pay_lag() -> Question {
    ask("pay_lag_days", "Days from a period's end to its pay date", Kind::Count)
}

pub fn posts_pay() -> Question {
    let help = "Choose No if your payroll provider already posts pay to the ledger.";
    ask("post", "This book posts the pay", Kind::YesOrNo).blank("Yes, as usual").help(help)
}

pub fn payroll(regime: Regime) -> Form {
    let about = "How often each payroll is paid and accrued. A new payroll begins with its first file.";
    let form = Form::new("payroll", "payroll", Season::Setup, ["Payroll settings", "a payroll"], about)
        .with(Records::FromFiles)
        .asks([
            text("name", "Name").help("It is needed when the book has several payrolls."),
            ask("files", "Files", Kind::Files)
                .required()
                .help("Semicolons stand between them. Delete a name to take that file out of the book."),
            frequency(regime),
            pay_lag().help("It is needed when the files have no pay date."),
            ask(
                "accrue",
                "Accrue automatically",
                one_of(&[("monthly", "At each month's end"), ("quarterly", "At each quarter's end")]),
            )
            .blank("No"),
            ask("defaults.fund", "Fund of the files that name none", FUNDS).rare(),
            date("accrue_from", "First automatic accrual").rare(),
            date("regular", "The end of any regular period").rare(),
            date("until", "Last day of work")
                .rare()
                .help("Give it when this payroll has ended, as when you change providers."),
        ]);
    if regime != Regime::Ussgl {
        return form;
    }
    let straddling = [("as-coded", "Leave it as the extract codes it"), ("split", "Divide it between the two funds")];
    form.asks([
        posts_pay().rare(),
        ask("straddling", "The period that straddles a fund's expiry", one_of(&straddling)).rare(),
        date("true_up_from", "True up expired funds from").rare().help(
            "For funds that expire on the day before this or later, actual pay corrects the year-end accrual. The \
             straddling period must be divided.",
        ),
    ])
}

fn account() -> Question {
    text("account", "Account number").required()
}

fn partner() -> Question {
    text("partner", "Trading partner").help("The partner's three-digit agency code, such as 024 for OPM.")
}

fn partner_account() -> Question {
    text("partner_account", "Partner's main account").rare()
}

pub fn opening() -> Form {
    let about =
        "The ledger's balances at the start of the first year. Each fund's must balance, so add them as a file.";
    Form::new("opening", "opening", Season::Setup, ["Opening balances", "an opening balance"], about)
        .with(Records::FromFiles)
        .asks([account(), fund(), cost_center(), money("debit", "Debit"), money("credit", "Credit")])
}

pub fn ledger_questions() -> Vec<Question> {
    vec![
        date("date", "As of").required().help("The day of the trial balance, or the last day of the journal lines."),
        fund().help("Choose one only if the file holds a single fund."),
        date("from", "First day of the journal lines")
            .rare()
            .help("If it is blank, they begin with the year, or where the file before ended."),
        ask("accounts", "Accounts to compare", Kind::Accounts)
            .rare()
            .help("If it is blank, those that only this book posts."),
    ]
}

pub fn closing(regime: Regime) -> Vec<Form> {
    let about = "The general ledger's own trial balances or journal lines, to reconcile with.";
    let ledger = Form::new("ledger", "ledger", Season::Close, ["Ledger files", "a ledger file"], about)
        .with(Records::FromFiles)
        .asks(ledger_questions());
    let about = "What a trading partner reports, stated as your own balance should stand.";
    let confirmation =
        Form::new("confirmation", "confirmation", Season::Close, ["Partner balances", "a partner's balance"], about)
            .asks([
                date("date", "As of").required(),
                partner().required(),
                account(),
                money("debit", "Debit").help("Give the debit or the credit, and not both."),
                money("credit", "Credit"),
                partner_account(),
            ]);
    let about = "Known differences from the ledger or from a partner, each with its reason.";
    let mut reconciling =
        Form::new("reconciling", "reconciling", Season::Close, ["Reconciling items", "a reconciling item"], about)
            .asks([
                date("date", "As of").required(),
                fund().help("Choose it for a difference from the ledger."),
                account(),
                money("amount", "Difference")
                    .required()
                    .help("Theirs less yours. A debit is positive and a credit is negative."),
                text("reason", "Reason").required(),
                date("until", "Stands until").help("If it is blank, the item counts on its own date only."),
            ]);
    if regime == Regime::Ussgl {
        reconciling = reconciling.asks([
            partner().help("Give its agency code, in place of a fund, for a difference from a partner."),
            partner_account(),
        ]);
    }
    let about = "Who has reviewed an item of the checklist, and when.";
    let signoff = Form::new("signoff", "signoff", Season::Close, ["Sign-offs", "a sign-off"], about).asks([
        text("item", "Item").required().help("Its id in the checklist."),
        year(),
        text("by", "Signed by").required().help("In a strict book this must be someone other than the preparer."),
        date("date", "Signed on").required(),
        text("note", "Note").required().help("Say what you looked at, for the auditor."),
        text("finding", "Finding code")
            .help("It ties the sign-off to the figures that you saw. If they change, it lapses."),
    ]);
    let about = "Why an account ends the year on the wrong side.";
    let abnormal = Form::new("abnormal", "abnormal", Season::Close, ["Abnormal balances", "an explanation"], about)
        .asks([year(), fund().required(), account(), text("reason", "Reason").required()]);
    let confirmation = (regime == Regime::Ussgl).then_some(confirmation);
    [ledger].into_iter().chain(confirmation).chain([reconciling, signoff, abnormal]).collect()
}
