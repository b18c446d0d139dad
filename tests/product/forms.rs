//! The workbench's forms, plain editor and added files, over HTTP.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::support::{Desk, assert_includes, assert_says};

const BOOK: &str = "# Ours\r\n[book]\r\nname = 'A'\r\nfirst_year = 2026\r\nthrough = 2025-11-30  # move it\r\n\r\n\
    [[fund]]\r\nid = 'SAL'\r\n";
const MESSY: &str = "Payroll register\n\n\
    Emp #,Name,PP Ending,Approp,Ret Plan,Reg Earnings,OT Pay,<b>Note</b>\n\
    4471,\"Doe, Jane\",11/15/2025,0100,1,\"$2,304.80\",100.00,\n\
    4472,\"Roe, Rick\",11/15/2025,0100,ZZ,\"$1,999.20\",,\n\
    Total,,,,,\"$4,304.00\",100.00,\n";

struct Workbench {
    server: Child,
    host: String,
    token: String,
}

struct Page {
    status: u16,
    location: String,
    html: String,
}

impl Drop for Workbench {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

impl Workbench {
    fn on(desk: &Desk) -> Workbench {
        let mut server =
            desk.command("serve . --no-browser").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let host = between(&address, "//", "/").unwrap().to_owned();
        Workbench { server, host, token: between(&address, "token=", "\n").unwrap().trim().to_owned() }
    }

    fn send(&self, method: &str, path: &str, kind: &str, body: &str) -> Page {
        let Workbench { host, token, .. } = self;
        let joint = if path.contains('?') { '&' } else { '?' };
        let head =
            format!("Host: {host}\r\nConnection: close\r\nContent-Type: {kind}\r\nContent-Length: {}", body.len());
        let mut stream = TcpStream::connect(host).unwrap();
        write!(stream, "{method} {path}{joint}token={token} HTTP/1.1\r\n{head}\r\n\r\n{body}").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, html) = answer.split_once("\r\n\r\n").unwrap();
        let location = between(head, "location: ", "\r").unwrap_or_default().to_owned();
        Page { status: head[9..12].parse().unwrap(), location, html: html.to_owned() }
    }

    #[track_caller]
    fn get(&self, path: &str) -> Page {
        self.send("GET", path, "text/plain", "").is(200)
    }

    /// Sends a page's form back as a browser would, with these changes.
    fn submit(&self, path: &str, page: &Page, changes: &[(&str, &str)]) -> Page {
        let mut body = form_urlencoded::Serializer::new(String::new());
        body.extend_pairs(page.fields().iter().filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name)));
        self.send("POST", path, "application/x-www-form-urlencoded", &body.extend_pairs(changes).finish())
    }

    fn fill(&self, path: &str, changes: &[(&str, &str)]) -> Page {
        self.submit(path, &self.get(path), changes)
    }

    fn upload(&self, purpose: &str, name: &str, contents: &str) -> Page {
        let part = "--edge\r\nContent-Disposition: form-data; name=";
        let page = self.get("/files");
        let mark = between(page.main(), "name=\"made_for\" value=\"", "\"").unwrap();
        let body = format!(
            "{part}\"made_for\"\r\n\r\n{mark}\r\n\
             {part}\"purpose\"\r\n\r\n{purpose}\r\n{part}\"file\"; filename=\"{name}\"\r\n\r\n{contents}\r\n--edge--\r\n"
        );
        self.send("POST", "/files", "multipart/form-data; boundary=edge", &body)
    }
}

impl Page {
    #[track_caller]
    fn is(self, status: u16) -> Page {
        assert_eq!(self.status, status, "{}", self.main());
        self
    }

    fn main(&self) -> &str {
        between(&self.html, "<main", "</main>").unwrap_or(&self.html)
    }

    #[track_caller]
    fn says(self, words: &[&str]) -> Page {
        assert_says(self.main(), words);
        self
    }

    fn fields(&self) -> Vec<(String, String)> {
        let plain = |text: &str| quick_xml::escape::unescape(text).unwrap().into_owned();
        let inputs = self.main().split("<input").skip(1).filter_map(|rest| {
            let tag = rest.split_once('>')?.0;
            Some((between(tag, "name=\"", "\"")?, between(tag, "value=\"", "\"")?))
        });
        let lists = self.main().split("<select").skip(1).filter_map(|rest| {
            let before = rest.split_once("</select>")?.0.split_once("\" selected")?.0;
            Some((between(rest, "name=\"", "\"")?, before.rsplit_once('"')?.1))
        });
        let areas = self.main().split("<textarea").skip(1);
        let areas =
            areas.filter_map(|rest| Some((between(rest, "name=\"", "\"")?, between(rest, ">", "</textarea>")?)));
        let as_sent = |text: &str| plain(text).replace("\r\n", "\n").replace('\n', "\r\n");
        inputs.chain(lists).chain(areas).map(|(name, value)| (as_sent(name), as_sent(value))).collect()
    }
}

#[test]
fn an_empty_folder_takes_a_messy_extract_without_any_toml() {
    let desk = Desk::empty();
    let bench = Workbench::on(&desk);
    let heading = [("name", "A"), ("first_year", "2026"), ("preparer", "Pat"), ("through", "2024-11-30")];
    let page = bench.fill("/book", &heading).is(422).says(&["is before first_year 2026"]);
    assert!(!desk.path("book.toml").exists());
    bench.submit("/book", &page, &[("through", "2025-11-30")]).is(303);
    let empty = desk.read("book.toml");

    let path = bench.upload("payroll", "../aux.csv", MESSY).is(303).location;
    let first = bench.get(&path).says(&["Title or note", ">Pay<", ">Total<", "$2,304.80", "&lt;b&gt;Note"]);
    assert!(["Jane", "4471", "<b>", "Accept the file"].iter().all(|text| !first.main().contains(text)));
    // She has seen no totals yet, so this only shows them.
    let answers = [("pay_lag_days", "12"), ("codes.ZZ", "none"), ("action", "accept")];
    let second = bench.submit(&path, &first, &answers).is(422).says(&["Gross pay", "4,404.00", "Accept the file"]);
    assert!(desk.read("book.toml") == empty && !desk.path("payroll").exists());

    bench.submit(&path, &second, &[("action", "accept")]).is(303);
    assert_eq!(desk.read("payroll/_aux.csv"), MESSY);
    assert_says(&desk.remarks(), &["gross pay 4,404.00"]);
    assert_includes(&desk.balances(""), "610000 4404.00");
    // The same again is a double click, and is answered as the first was.
    bench.submit(&path, &second, &[("action", "accept")]).is(303);
    bench.submit(&path, &second, &[("action", "check")]).is(404).says(&["no longer waiting"]);

    let again = bench.upload("payroll", "_aux.csv", MESSY).is(303).location;
    let twice = bench.get(&again).says(&["payroll-twice", "never overwritten", "choose Replace"]);
    assert!(!twice.main().contains("choose a new payroll"));
    bench.submit(&again, &twice, &[("action", "accept")]).is(422);
    assert_eq!(desk.path("payroll").read_dir().unwrap().count(), 1);
    bench.upload("payroll", "pay.csv", "%PDF-1.7\n").is(422).says(&["PDF"]);
    bench.upload("payroll", "pay.csv", "").is(422).says(&["is empty"]);
}

#[test]
fn pay_from_before_the_first_year_is_not_said_to_be_left_out() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    let early = "period_end,pay_date,retirement_code,basic_pay\n2025-09-20,2025-10-02,none,7454\n";
    let path = bench.upload("payroll", "early.csv", early).is(303).location;
    let page = bench.get(&path).says(&["earned before", "against opening payables", "7,454.00"]);
    assert!(!page.main().contains("not posted"));
}

#[test]
fn a_record_is_added_changed_and_removed_and_the_rest_of_the_book_stays() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    let slip = [("date", "2025-11-30"), ("liability", "41,0\"<i>")];
    let page = bench.fill("/book/leave/new", &slip).is(422).says(&["aria-invalid", "value=\"41,0&quot;&lt;i&gt;\""]);
    assert_eq!(desk.read("book.toml"), BOOK);

    bench.submit("/book/leave/new", &page, &[("liability", "41000.10")]).is(303);
    assert_eq!(
        desk.read("book.toml"),
        format!("{BOOK}\r\n[[leave]]\r\ndate = 2025-11-30\r\nliability = \"41,000.10\"\r\n")
    );
    bench.fill("/book/leave/1", &[("liability", "39,000")]).is(303);
    assert_includes(&desk.balances(""), "222000 -39000.00");
    bench.get("/book/leave").says(&["39,000.00"]);
    bench.fill("/book/leave/1/remove", &[]).is(303);
    assert_eq!(desk.read("book.toml"), BOOK);
}

#[test]
fn a_control_total_goes_with_the_name_of_its_file() {
    let pay = |day: &str| format!("period_end,retirement_code,basic_pay\n{day},none,1000\n");
    let inline = "control = [{ file = 'a.csv', rows = 1 }, { file = 'b.csv', rows = 1 }]\n";
    let headed = "[[payroll.control]]\nfile = 'a.csv'\nrows = 1\n[[payroll.control]]\nfile = 'b.csv'\nrows = 1\n";
    for controls in [inline, headed] {
        let payroll = "[payroll]\nfiles = ['a.csv', 'b.csv']\npay_lag_days = 12\n";
        let desk = Desk::empty()
            .and("book.toml", format!("{BOOK}{payroll}{controls}"))
            .and("a.csv", pay("2025-11-01"))
            .and("b.csv", pay("2025-11-15"));
        Workbench::on(&desk).fill("/book/payroll/1", &[("files", "b.csv")]).is(303);
        let book = desk.read("book.toml");
        assert!(!book.contains("a.csv") && book.contains("file = 'b.csv'"), "{book}");
    }
}

#[test]
fn a_stale_page_overwrites_nothing() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    let form = bench.get("/book/heading");
    let editor = bench.get("/book/text");
    let newer = desk.append("# A colleague's note\r\n").read("book.toml");
    let refused = bench
        .submit("/book/heading", &form, &[("through", "2025-12-31")])
        .is(422)
        .says(&["file-changed", "2025-12-31"]);
    bench.submit("/book/heading", &refused, &[]).is(422);
    bench.submit("/book/text", &editor, &[("text", BOOK)]).is(422).says(&["was changed after this page was opened"]);
    assert_eq!(desk.read("book.toml"), newer);
}

#[test]
fn an_old_page_for_removing_leads_back_to_the_list() {
    let leave = |date: &str| format!("[[leave]]\r\ndate = {date}\r\nliability = 5\r\n");
    let desk = Desk::empty().and("book.toml", format!("{BOOK}{}{}", leave("2025-10-31"), leave("2025-11-30")));
    let bench = Workbench::on(&desk);
    let old = bench.get("/book/leave/1/remove");
    Workbench::on(&desk).fill("/book/leave/1/remove", &[]).is(303);
    let list = bench.submit("/book/leave/1/remove", &old, &[]).is(303).location;
    bench.get(&list).says(&["Nothing was removed", "2025-11-30"]);
}

#[test]
fn the_plain_editor_checks_before_it_saves() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    bench.get("/book/text?line=8").says(&["Line 8", "change it in the form"]);
    let misspelt = BOOK.replace("through", "thru") + "# </textarea>\r\n";
    bench.fill("/book/text", &[("text", &misspelt)]).is(422).says(&["#line-5", "thru = 2025", "&lt;"]);
    let outside = format!("{BOOK}[[leave]]\r\nfile = '../leave.csv'\r\n");
    bench.fill("/book/text", &[("text", &outside)]).is(422).says(&["is outside the book"]);
    assert_eq!(desk.read("book.toml"), BOOK);

    desk.edit("'A'", "'A");
    bench.get("/book").says(&["bad-toml"]);
    bench.fill("/book/text", &[("text", &BOOK.replace("'A'", "'B'"))]).is(303);
    assert_eq!(desk.read("book.toml"), BOOK.replace("'A'", "'B'"));
}

#[test]
fn a_change_that_only_calls_for_more_figures_is_saved_if_she_says_so() {
    let book = format!("{BOOK}[payroll]\nfiles = ['pay.csv']\npay_lag_days = 12\n[imputed]\nprograms = ['pension']\n");
    let desk = Desk::empty()
        .and("book.toml", &book)
        .and("pay.csv", "period_end,retirement_code,basic_pay\n2025-11-15,1,1000\n");
    let bench = Workbench::on(&desk);
    let page = bench
        .fill("/book/heading", &[("through", "2025-12-31")])
        .is(422)
        .says(&["missing-factor", "give the figures next"]);
    assert_eq!(desk.read("book.toml"), book);
    bench.submit("/book/heading", &page, &[("anyway", "yes")]).is(303);
    bench
        .fill("/book/factors/new", &[("year", "2026"), ("source", "Invented"), ("pension.CSRS regular", "45%")])
        .is(303);
    // 45% of 1,000, less the 7% that each side contributes.
    assert_includes(&desk.balances(""), "673000 310.00");
}

#[test]
fn a_feca_bill_that_overlaps_another_is_never_saved() {
    let bill = [("period_end", "2025-09-30"), ("medical", "10"), ("compensation", "20"), ("anyway", "yes")];
    let first = "[[feca.chargeback]]\nperiod_end = 2025-09-30\nmedical = 10\ncompensation = 20\n";
    // The second book does lack bills, for its estimate.
    for estimate in ["", "[[feca.estimate]]\ndate = 2026-09-30\nchoice = 'overall'\nreason = 'Usual'\n"] {
        let book = format!("{}{first}{estimate}", BOOK.replace("2025-11-30", "2026-09-30").replace('\r', ""));
        let desk = Desk::empty().and("book.toml", &book);
        let page = Workbench::on(&desk).fill("/book/feca-chargeback/new", &bill).is(422).says(&["overlap"]);
        assert!(!page.main().contains("give the figures next"));
        assert_eq!(desk.read("book.toml"), book);
    }
}

#[test]
fn a_sign_off_is_filled_in_for_the_figures_that_it_shows() {
    let desk = Desk::example("agency");
    desk.append("\n[[checklist]]\nid = 'own'\ndescription = 'An item of our own'\n");
    let bench = Workbench::on(&desk);
    bench.get("/book/signoff/new").says(&["item=own"]);
    let page = bench.get("/book/signoff/new?item=own").says(&["You are signing for", "An item of our own"]);
    bench.submit("/book/signoff/new", &page, &[("by", "A Reviewer"), ("date", "2026-10-20"), ("note", "Seen")]).is(303);
    let rows = crate::support::csv_rows(&desk.run("close --year 2026 --format csv").stdout);
    let own = rows.iter().find(|row| row["item"] == "own").unwrap();
    assert_eq!(own["status"], "pass");
    assert_says(&desk.read("book.toml"), &[&format!("finding = \"{}\"", own["finding"])]);
}

#[test]
fn the_preparer_cannot_sign_off_a_strict_book() {
    let book = BOOK.replace("name = 'A'", "name = 'A'\r\npreparer = 'Pat Doe'\r\nstrict = true");
    let desk = Desk::empty().and("book.toml", &book);
    let signoff = [("item", "leave"), ("year", "2026"), ("by", "pat doe"), ("date", "2026-10-20"), ("note", "Seen")];
    Workbench::on(&desk).fill("/book/signoff/new", &signoff).is(422).says(&["This is the preparer"]);
    assert_eq!(desk.read("book.toml"), book);
}

#[test]
fn each_kind_of_book_has_its_own_forms_and_saving_one_untouched_changes_nothing() {
    for (example, own, other) in [
        ("agency", "factors", "pers-rates"),
        ("cas412", "cas412-period", "leave"),
        ("oregon-pers", "pers-remittance", "factors"),
    ] {
        let desk = Desk::example(example);
        let before = desk.read("book.toml");
        let bench = Workbench::on(&desk);
        let index = bench.get("/book");
        let forms: Vec<&str> =
            index.main().split("<li><a href=\"/book/").skip(1).filter_map(|rest| rest.split('"').next()).collect();
        assert!(forms.contains(&own) && !forms.contains(&other), "{forms:?}");
        for form in forms {
            let list = bench.get(&format!("/book/{form}"));
            if let Some(first) = between(list.main(), "<td class=\"number\"><a href=\"", "\"") {
                bench.fill(first, &[]).is(303);
            }
        }
        assert_eq!(desk.read("book.toml"), before);
    }
}

#[test]
fn a_new_federal_book_asks_for_factors_at_its_first_quarters_end() {
    let desk = Desk::empty();
    let bench = Workbench::on(&desk);
    bench
        .fill("/book", &[("name", "A"), ("first_year", "2026"), ("preparer", "Pat"), ("through", "2025-11-30")])
        .is(303);
    assert!(!bench.get("/problems").main().contains("no-payroll"));
    let pay = "employee_id,period_end,retirement_code,basic_pay,Agency FEHB,Agency FEGLI\n\
               1,2025-10-04,1,1000.00,300.00,2.00\n2,2025-10-04,1,3000.00,,\n\
               1,2025-12-27,1,1000.00,300.00,2.00\n2,2025-12-27,1,3000.00,,\n";
    let path = bench.upload("payroll", "pay.csv", pay).is(303).location;
    let first = bench.get(&path).says(&["Those for whom the agency pays a share"]);
    let second = bench.submit(&path, &first, &[("pay_lag_days", "12"), ("new_fund", "SAL"), ("action", "accept")]);
    bench.submit(&path, &second, &[("action", "accept")]).is(303);
    assert_says(&desk.read("book.toml"), &["[imputed]", "straddling = \"split\"", "true_up_from = 2025-10-01"]);
    assert!(!desk.remarks().contains("factor"));

    let page = bench.fill("/book/heading", &[("through", "2025-12-31")]).is(422).says(&["missing-factor"]);
    bench.submit("/book/heading", &page, &[("anyway", "yes")]).is(303);
    bench.send("GET", "/", "text/plain", "").says(&["href=\"/book/factors/new?year=2026\""]);
    bench.get("/book/factors").says(&["/book/factors/new"]);
    let factors =
        [("year", "2026"), ("source", "Invented"), ("fehb", "8,000"), ("fegli", "1%"), ("pension.CSRS regular", "45%")];
    bench.fill("/book/factors/new", &factors).is(303);
    // 31% of 4,000 for pensions, a quarter of 8,000 for one person's health, and 1% of 1,000 for life.
    assert_includes(&desk.balances(""), "673000 3,250");

    let more = "employee_id,period_end,retirement_code,basic_pay\n3,2025-11-15,1,500.00\n";
    let path = bench.upload("payroll", "more.csv", more).is(303).location;
    let answers = [("defaults.fehb_enrolled", "no"), ("defaults.fegli_enrolled", "no"), ("action", "accept")];
    let second = bench.submit(&path, &bench.get(&path).says(&["Nobody in such files is"]), &answers);
    bench.submit(&path, &second, &[("action", "accept")]).is(303);
    assert_includes(&desk.figures(""), "pension.basic_pay 4,500; fegli.basic_pay 1,000");
}

const LEAVE: [(&str, &str); 2] = [("date", "2025-11-30"), ("liability", "41,000")];

#[test]
fn a_double_click_saves_once_and_says_so() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    let page = bench.get("/book/leave/new");
    for _ in 0..2 {
        assert_eq!(bench.submit("/book/leave/new", &page, &LEAVE).is(303).location, "/book/leave?done=saved");
    }
    assert_eq!(desk.read("book.toml").matches("[[leave]]").count(), 1);
}

#[test]
fn of_two_workbenches_that_save_at_once_only_one_succeeds() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let benches = [Workbench::on(&desk), Workbench::on(&desk)];
    for round in 0..30 {
        let pages = benches.each_ref().map(|bench| bench.get("/book/fund/new"));
        let saved = std::thread::scope(|scope| {
            let sending = [0, 1].map(|which| {
                let (bench, page, id) = (&benches[which], &pages[which], format!("F{round}-{which}"));
                scope.spawn(move || (bench.submit("/book/fund/new", page, &[("id", &id)]).status == 303, id))
            });
            sending.map(|thread| thread.join().unwrap())
        });
        assert_eq!(saved.iter().filter(|(is_saved, _)| *is_saved).count(), 1);
        for (is_saved, id) in saved {
            assert_eq!(desk.read("book.toml").contains(&format!("\"{id}\"")), is_saved);
        }
    }
}

#[test]
fn line_breaks_in_a_text_and_in_a_heading_survive_a_form() {
    let reason = "[[abnormal]]\nyear = 2026\naccount = '101000'\nreason = \"First line\\nSecond line\"\n";
    let desk = Desk::empty().and("book.toml", format!("{BOOK}{reason}"));
    let bench = Workbench::on(&desk);
    bench.fill("/book/abnormal/1", &[("account", "461000")]).is(303);
    assert_says(&desk.read("book.toml"), &["461000", "First line\\nSecond line"]);

    let wrapped = "period_end,pay_date,retirement_code,basic_pay,\"Zorp\nPaid\"\n2025-11-15,2025-11-27,none,1000,70\n";
    let path = bench.upload("payroll", "pay.csv", wrapped).is(303).location;
    let page = bench.get(&path);
    let field = page.fields().into_iter().find(|(name, _)| name.contains("Zorp")).unwrap().0;
    let checked = bench.submit(&path, &page, &[(&field, "other_pay"), ("action", "check")]).says(&["1,070.00"]);
    bench.submit(&path, &checked, &[("action", "accept")]).is(303);
    assert_includes(&desk.balances(""), "610000 1070");
}

#[test]
fn history_undoes_one_save_and_leaves_the_later_ones() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    bench.fill("/book/leave/new", &LEAVE).is(303);
    bench.fill("/book/leave/1", &[("liability", "14,000")]).is(303);
    bench.fill("/book/heading", &[("through", "2025-12-31")]).is(303);
    let history = bench.get("/history").says(&["Save 3", "<td>41,000.00</td><td>14,000.00</td>", "Entries through"]);
    assert!(!history.main().contains("[[") && !history.main().contains("liability</td>"));

    bench.fill("/history/1", &[]).is(422).says(&["has changed again since this save"]);
    bench.fill("/history/2", &[]).is(303);
    assert_includes(&desk.balances(""), "222000 -41,000");
    assert_says(&desk.read("book.toml"), &["through = 2025-12-31  # move it"]);
    bench.get("/history").says(&["Undone by save 4"]);
    bench.fill("/history/1", &[]).is(303);
    bench.fill("/history/3", &[]).is(303);
    assert_eq!(desk.read("book.toml"), BOOK);
}

#[test]
fn undoing_a_file_takes_it_out_of_the_folder_and_undoing_that_brings_it_back() {
    let desk = Desk::empty().and("book.toml", BOOK);
    let bench = Workbench::on(&desk);
    for (name, day, amount) in [("a.csv", "2025-11-01", 1000), ("b.csv", "2025-11-15", 1100)] {
        let pay = format!("period_end,pay_date,retirement_code,basic_pay\n{day},2025-11-27,none,{amount}\n");
        let path = bench.upload("payroll", name, &pay).is(303).location;
        bench.fill(&path, &[("action", "accept")]).is(303);
    }
    bench.get("/history").says(&["Added the file payroll/b.csv."]);
    bench.fill("/history/2", &[]).is(303);
    assert!(!desk.path("payroll/b.csv").exists());
    assert_includes(&desk.balances(""), "610000 1000");
    bench.fill("/history/3", &[]).is(303);
    assert_includes(&desk.balances(""), "610000 2100");
}

#[test]
fn head_counts_that_are_lacking_are_given_together_as_figures_that_are_due() {
    let imputed = "[imputed]\nprograms = ['fehb']\nfrequency = 'annual'\n[[factors]]\nyear = 2026\nfehb = '9,000'\nsource = 'Invented'\n";
    let desk = Desk::with(&[&BOOK.replace("2025-11-30", "2026-09-30"), imputed]);
    let bench = Workbench::on(&desk);
    let due = bench.get("/due").says(&["no count of FEHB enrollment"]);
    assert!(!due.main().contains("Costs computed elsewhere"));
    let counts = due.fields().into_iter().map(|(name, _)| name).filter(|name| name.ends_with(".enrolled"));
    let counts = Vec::from_iter(counts);
    bench.submit("/due", &due, &Vec::from_iter(counts.iter().map(|name| (name.as_str(), "4")))).is(303);
    assert_includes(&desk.balances(""), "673000 36000.00");
}
