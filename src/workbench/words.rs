//! Messages are worded for the command line. Here a command that one names becomes a link to the page that does it.

use tera::Value;

use crate::render::fields;

/// Each command, with the name and address of its page.
const PAGES: [(&str, &str, &str); 16] = [
    ("status", "Status", "/"),
    ("check --all", "All problems", "/problems?all=yes"),
    ("check", "Problems and inputs", "/problems"),
    ("balance --post-closing", "the post-closing trial balance", "/balance?closed=yes"),
    ("balance", "Trial balance", "/balance"),
    ("generate", "Entries", "/entries"),
    ("worksheet", "Worksheets", "/worksheets"),
    ("variance", "Variance", "/variance"),
    ("review", "Review", "/review"),
    ("approve", "Approve", "/review#approve"),
    ("log", "Batches and exports", "/batches"),
    ("export", "Batches and exports", "/batches"),
    ("reconcile", "Reconcile", "/reconcile"),
    ("lock", "Lock", "/lock"),
    ("close", "Year end", "/close"),
    ("init", "Add a file", "/files"),
];

/// What only the command line has, and what stands for it here.
const REWORDED: [(&str, &str); 9] = [
    ("add their extracts to `files` under [payroll]", "add the extracts of the missing pay periods"),
    (", or pass --through,", ""),
    (", or a later --through", ""),
    ("a later --through", "a later `through`"),
    (", with the same --through and with --restate on both or neither,", ""),
    (" with --reason \"...\"", ", giving a reason"),
    ("with --current-settings", "with the box \"Use the book's present ledger codes\" checked"),
    ("run the command again", "load this page again"),
    ("give the digest that it prints with --digest", "approve what it shows"),
];

/// The options that a problem may have as its place, and what the forms call them.
const OPTIONS: [(&str, &str); 11] = [
    ("--by", "Name"),
    ("--through", "Date"),
    ("--from", "From"),
    ("--reason", "Reason"),
    ("--restate", "Restatement"),
    ("--year", "Year"),
    ("--format", "Format"),
    ("--fund", "Fund"),
    ("--account", "Account"),
    ("--cost-center", "Cost center"),
    ("--example", "Example"),
];

pub fn place(place: &str) -> &str {
    OPTIONS.iter().find(|(option, _)| *option == place).map_or(place, |(_, name)| name)
}

/// The name and address of the page for a whole command line.
fn page_for(code: &str) -> Option<(&'static str, &'static str)> {
    let command = code.strip_prefix("fedjournal ")?;
    PAGES.iter().find(|(known, ..)| command.starts_with(known)).map(|&(_, name, address)| (name, address))
}

/// The page of the first command that a text names.
pub fn first_page(text: &str) -> Option<(&'static str, &'static str)> {
    text.split('`').skip(1).step_by(2).find_map(page_for)
}

/// A text as `_words.html` takes it: plain stretches, keys of the book, and links.
pub fn words(text: &str) -> Value {
    let text = REWORDED.iter().fold(text.to_owned(), |text, (there, here)| text.replace(there, here));
    // A lone mark is a user's own.
    let pieces: Vec<&str> = if text.matches('`').count() % 2 == 0 { text.split('`').collect() } else { vec![&text] };
    let spans = pieces.iter().enumerate().map(|(index, &piece)| {
        let is_code = index % 2 == 1;
        let page = page_for(piece).filter(|_| is_code);
        let leads_to_page = !is_code && pieces.get(index + 1).is_some_and(|next| page_for(next).is_some());
        let text = match (page, piece.strip_suffix("run ")) {
            (Some((name, _)), _) => name.to_owned(),
            (None, Some(before)) if leads_to_page => format!("{before}go to "),
            _ => piece.to_owned(),
        };
        fields! { "text" => text, "is_code" => is_code, "address" => page.map_or("", |(_, address)| address) }
    });
    spans.collect::<Vec<_>>().into()
}
