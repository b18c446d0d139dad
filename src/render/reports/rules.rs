//! The rule book in force, for an auditor to read.

use super::report::Report;
use crate::base::message::{RecordKind, say};
use crate::base::names::Word;
use crate::base::problem::Place;
use crate::base::table::{Section, Table, cells};
use crate::base::wording::list;
use crate::book::Book;
use crate::ledger::journal::Purpose;
use crate::ledger::rules::{ClosingRule, LineParty, Rule, RuleBook, Substitution, Target};

/// A closing rule with more accounts than this shows their numbers alone, so many to a row.
const MOST_TITLES: usize = 8;

pub fn rules(book: &Book) -> Report {
    let rules = &book.rules;
    let mut rows = Table::new(
        "",
        &[
            "rule",
            "on",
            "side",
            "account",
            "title",
            "party",
            "amount",
            "when",
            "description",
            "authority",
            "unconfirmed",
            "place",
        ],
    );
    let mut opening =
        Section::default().note("Each rule below was proved, when it was loaded, to balance for all amounts.");
    opening.add_notes(rules.chart.illustrative.then(|| {
        say!(
            "The chart is illustrative; {accounts} maps each role to your own account.",
            accounts = RecordKind::Accounts
        )
    }));
    opening.add_notes((!rules.flags.is_empty()).then(|| {
        format!(
            "In this edition: {}.",
            list(rules.flags.iter().map(|(flag, truth)| format!("{flag} is {truth}")), ", ")
        )
    }));
    opening.add_notes(rules.sources.iter().map(|source| format!("Source: {source}")));
    let mut sections = vec![opening];
    sections.extend(rules.rules.iter().map(|rule| posting(rule, rules, &mut rows)));
    sections.extend(rules.closing.iter().map(|rule| closing(rule, &mut rows)).collect::<Vec<_>>());
    sections.extend(late(rules));
    sections.extend(dimensions(rules));

    let mut roles = Table::new("", &["Role", "Account", "Normal balance", "Title"]);
    for (role, account) in rules.chart.roles() {
        let doubt = rules
            .chart
            .unconfirmed
            .get(&account.number)
            .map(|doubt| format!(" (unconfirmed: {doubt})"))
            .unwrap_or_default();
        roles.row(cells![role, account.number.as_str(), account.normal_balance.word(), account.title.clone() + &doubt]);
        for (from, account) in rules.chart.changes(role) {
            let role = format!("{role}, from {from}");
            roles.row(cells![role, account.number.as_str(), account.normal_balance.word(), account.title.as_str()]);
        }
    }
    sections.push(Section::of("Roles", roles));
    Report::new(&book.heading.name, format!("Rule book: {}", rules.title), sections, rows)
}

fn section(purpose: &Purpose, table: Table, when: String, unconfirmed: Option<&str>, place: &Place) -> Section {
    let mut section = Section::of(format!("{}: {}", purpose.rule, purpose.description), table)
        .note(format!("{when}. Written at {place}."));
    section.add_note(format!(
        "Authority: {}",
        if purpose.authority.is_empty() { "none given" } else { &purpose.authority }
    ));
    section.add_notes(unconfirmed.map(|doubt| format!("Unconfirmed: {doubt}")));
    section
}

fn posting(rule: &Rule, rules: &RuleBook, rows: &mut Table) -> Section {
    let (purpose, mut table) =
        (&rule.purpose, Table::new("", &["Side", "Account", "Role", "Party", "Amount, and when"]));
    for line in &rule.lines {
        let party = if let LineParty::Fixed(party) = line.party { party.label() } else { "the event's".to_owned() };
        let (when, amount) = (line.when.as_ref().map(|when| when.text.as_str()), line.amount.text.as_str());
        let role = Some(line.name.as_str()).filter(|&name| name != line.account.number.as_str());
        table.row(cells![
            line.side.word(),
            line.account.number.as_str(),
            role,
            party.as_str(),
            when.map_or(amount.to_owned(), |when| format!("{amount}, when {when}"))
        ]);
        let conditions = list(rule.when.iter().map(|when| when.text.as_str()).chain(when), "; ");
        rows.row(cells![
            purpose.rule.as_str(),
            rule.on.as_str(),
            line.side.word(),
            line.account.number.as_str(),
            line.account.title.as_str(),
            party,
            amount,
            conditions,
            purpose.description.as_str(),
            purpose.authority.as_str(),
            rule.unconfirmed.clone(),
            rule.place.to_string(),
        ]);
    }
    let amounts = rules
        .kinds
        .iter()
        .find(|kind| kind.id == rule.on && !kind.amounts.is_empty())
        .map(|kind| format!(" ({})", kind.amounts.join(", ")));
    let when = rule.when.as_ref().map(|when| format!(", when {}", when.text)).unwrap_or_default();
    let target = match rule.target {
        Target::Fund => "",
        Target::Successor => ", in the successor fund",
        Target::Opening => ", as opening balances",
    };
    section(
        purpose,
        table,
        format!("On {}{}{when}{target}", rule.on, amounts.unwrap_or_default()),
        rule.unconfirmed.as_deref(),
        &rule.place,
    )
}

fn closing(rule: &ClosingRule, rows: &mut Table) -> Section {
    let (purpose, mut table) = (&rule.purpose, Table::new("", &["Closes", "Account", "Title"]));
    let when = rule.when.as_ref().map(|when| when.text.as_str());
    let accounts = rule.from.iter().map(|account| ("from", account.number.as_str(), account.title.clone()));
    let types = rule.types.iter().map(|kind| ("from", "", format!("every {kind} account")));
    let spared = rule.spared.iter().map(|account| ("except", account.number.as_str(), account.title.clone()));
    let to = ("to", rule.to.number.as_str(), rule.to.title.clone());
    let is_long = rule.from.len() > MOST_TITLES;
    if is_long {
        for accounts in rule.from.chunks(MOST_TITLES) {
            table.row(cells!["from", "", list(accounts.iter().map(|account| &account.number), ", ")]);
        }
    }
    for (side, number, title) in accounts.chain(types).chain(spared).chain([to]) {
        if !is_long || side != "from" || number.is_empty() {
            table.row(cells![side, number, title.as_str()]);
        }
        rows.row(cells![
            purpose.rule.as_str(),
            "closing",
            side,
            number,
            title,
            "",
            "balance",
            when,
            purpose.description.as_str(),
            purpose.authority.as_str(),
            rule.unconfirmed.clone(),
            rule.place.to_string(),
        ]);
    }
    let when = format!("At the year's end{}", when.map(|when| format!(", when {when}")).unwrap_or_default());
    section(purpose, table, when, rule.unconfirmed.as_deref(), &rule.place)
}

/// The accounts that entries take in an expired fund, and when they post in a later year.
fn late(rules: &RuleBook) -> Vec<Section> {
    let table = |pairs: &mut dyn Iterator<Item = (&str, &str)>| {
        let mut table = Table::new("", &["In place of", "It takes", "Title"]);
        for (own, taken) in pairs.filter_map(|(own, taken)| Some((rules.chart.role(own)?, rules.chart.role(taken)?))) {
            table.row(cells![own.number.as_str(), taken.number.as_str(), taken.short_title()]);
        }
        table
    };
    let mut sections = vec![Section::of("In an expired fund", table(&mut rules.chart.stand_ins()))];
    for Substitution { description, authority, unconfirmed, in_place_of, other_nominal, .. } in &rules.late.all {
        let mut table = table(&mut in_place_of.iter().map(|(own, taken)| (own.as_str(), taken.as_str())));
        if let Some(taken) = other_nominal.as_ref().and_then(|role| rules.chart.role(role)) {
            table.row(cells!["Any other revenue or expense", taken.number.as_str(), taken.short_title()]);
        }
        let mut section =
            Section::of(format!("Late entry: {description}"), table).note(format!("Authority: {authority}"));
        section.add_notes(unconfirmed.iter().map(|doubt| format!("Unconfirmed: {doubt}")));
        sections.push(section);
    }
    sections.retain(|section| !section.tables[0].rows.is_empty());
    sections
}

/// The codes that rule lines give to each shipped dimension.
fn dimensions(rules: &RuleBook) -> impl Iterator<Item = Section> {
    rules.coding.coded.iter().map(|coded| {
        let mut table = Table::new("", &["Element", "Code"]);
        for (element, code) in &coded.codes {
            table.row(cells![element.as_str(), &**code]);
        }
        let mut section = Section::of(format!("Dimension: {}", coded.dimension), table)
            .note(format!("Source of the shipped codes: {}", coded.source));
        section.add_notes(coded.unconfirmed.iter().map(|doubt| format!("Unconfirmed: {doubt}")));
        if !rules.coding.declared.contains(&coded.dimension) {
            section.add_note("No line carries these, since it is not among the book's `dimensions`.".to_owned());
        }
        section
    })
}
