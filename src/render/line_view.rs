//! How templates see an entry and its lines.

use tera::Value;
use tera::value::Key;

use super::codes::dimensions_of;
use super::engine::{Engine, fields};
use super::filters::one_line;
use super::layout::strings;
use super::oracle::Segments;
use super::vouchers::{Posting, Vouchers};
use crate::base::money::Money;
use crate::base::names::Word;
use crate::ledger::journal::Line;
use crate::register::VoucherKind;

fn side(amount: Option<Money>) -> Value {
    amount.map_or(Value::from(""), |amount| amount.to_string().into())
}

type LineField = (&'static str, fn(&Vouchers, &Line) -> Value);

const LINE_FIELDS: [LineField; 15] = [
    ("stands_for", |_, line| line.stands_for.as_ref().map_or("", |own| own.number.as_str()).into()),
    ("account", |_, line| line.account().as_str().into()),
    ("title", |_, line| line.account.title.as_str().into()),
    ("label", |_, line| one_line(&format!("{} {}", line.account(), line.account.short_title())).into()),
    ("party", |_, line| line.party.label().into()),
    ("type", |_, line| line.account.kind.word().into()),
    ("cost_center", |_, line| line.cost_center().as_str().into()),
    ("coding", |_, line| line.dimensions.to_string().into()),
    ("federal", |_, line| line.party.federal_mark().into()),
    ("partner", |_, line| line.party.partner_code().into()),
    ("debit", |_, line| side(line.debit())),
    ("credit", |_, line| side(line.credit())),
    ("amount", |_, line| line.amount.to_string().into()),
    ("ledger_account", |vouchers, line| vouchers.ledger_account(line).into()),
    ("ledger_cost_center", |vouchers, line| vouchers.ledger_cost_center(line).into()),
];

/// What a template is given of each line.
pub struct LineView {
    fields: Vec<LineField>,
    segments: Segments,
}

impl LineView {
    pub fn new(engine: &Engine, segments: Segments) -> LineView {
        LineView { fields: LINE_FIELDS.into_iter().filter(|(name, _)| engine.reads_line(name)).collect(), segments }
    }
}

impl Vouchers<'_> {
    pub fn entry_view(&self, posting: &Posting, view: &LineView) -> Value {
        let (entry, calendar) = (posting.entry, self.cover.calendar);
        let dimensions = dimensions_of(&self.cover.dimensions, entry.lines());
        let lines = entry.lines().iter().map(|line| {
            let codes = dimensions.iter().map(|&dimension| (dimension.name(), line.dimensions.get(dimension).into()));
            let fields = view.fields.iter().map(|&(name, field)| (name, field(self, line)));
            let segments = view.segments.of(self, entry, line).map(|segments| ("segments", segments));
            Value::from(
                fields.chain(segments).chain(codes).map(|(name, value)| (Key::Str(name), value)).collect::<tera::Map>(),
            )
        });
        fields! {
            "id" => entry.id().as_str(),
            "batch" => posting.batch.map(Vouchers::batch_view),
            "preparer" => posting.batch.and_then(|batch| batch.cover.preparer.as_deref()),
            "date" => entry.date().to_string(),
            "belongs" => posting.belongs().to_string(),
            "fiscal_year" => calendar.year_of(entry.date()).number(),
            "period" => calendar.period(entry.date()),
            "kind" => posting.voucher.map_or(VoucherKind::Original, |voucher| voucher.kind).word(),
            "original" => posting.original(),
            "prior_year" => posting.voucher.is_some_and(|voucher| voucher.is_prior_year(calendar)),
            "restated" => posting.voucher.is_some_and(|voucher| voucher.restated),
            "rule" => entry.rule().as_str(),
            "description" => entry.description(),
            "authority" => entry.purpose().authority.as_str(),
            "fund" => entry.fund().as_str(),
            "ledger_fund" => self.ledger_fund(entry),
            "tas" => self.symbol(entry),
            "total" => entry.total().to_string(),
            "dimensions" => strings(dimensions.iter().map(|dimension| dimension.name())),
            "lines" => lines.collect::<Vec<_>>(),
        }
    }
}
