//! The workbench's guards and pages, through a plain socket to a server that each test starts for itself.

use std::cell::OnceCell;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::support::*;

const PAY: &str = "employee_id,name,period_end,cost_center,retirement_code,basic_pay\n\
    123-45-6789,Pat Doe,2025-10-18,NORTH,none,1000\n7,Lee Roe,2025-10-18,SOUTH,none,250\n8,Sam Poe,2025-10-18,NORTH,none,30\n";
const OCTOBER: &str = "[book]\nname = 'Test'\nfirst_year = 2026\nthrough = 2025-10-18\npreparer = 'A. Preparer'\n";

pub struct Served {
    child: Child,
    host: String,
    token: String,
    /// The mark of the book that was open at the first change.
    made_for: OnceCell<String>,
}

pub struct Answer {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Answer {
    pub fn html(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// What a reader sees, with a space for each tag.
    fn text(&self) -> String {
        let html = self.html();
        let pieces = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
        pieces.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn says(&self, words: &[&str]) -> &Answer {
        assert_says(&self.text(), words);
        self
    }

    /// The address of the first link with that text.
    #[track_caller]
    fn link(&self, text: &str) -> String {
        let html = self.html();
        let before =
            html.split(&format!(">{text}<")).find(|before| before.rsplit('<').next().unwrap().starts_with("a "));
        let tag = before.unwrap_or_else(|| panic!("no link {text:?} in {html}")).rsplit("href=\"").next().unwrap();
        tag.split(['"', '#']).next().unwrap().replace("&amp;", "&").replace("&#x2F;", "/")
    }

    /// The text and the address of each link whose address begins so.
    fn links_to(&self, start: &str) -> Vec<(String, String)> {
        let html = self.html().replace("&amp;", "&").replace("&#x2F;", "/");
        let links = html.split("<a href=\"").filter(|rest| rest.starts_with(start));
        let part = |text: &str, end| text.split(end).next().unwrap().to_owned();
        links.map(|rest| (part(rest.split_once('>').unwrap().1, '<'), part(rest, '"'))).collect()
    }

    fn hidden(&self, name: &str) -> String {
        self.html().split(&format!("name=\"{name}\" value=\"")).nth(1).unwrap().split('"').next().unwrap().to_owned()
    }
}

impl Served {
    pub fn new(desk: &Desk, book: &str) -> Served {
        Served::in_folder(desk, "", book)
    }

    fn in_folder(desk: &Desk, folder: &str, book: &str) -> Served {
        let mut command = desk.command(&format!("serve {book} --no-browser"));
        command.current_dir(desk.path(folder));
        command.env("HOME", desk.path("")).env("USERPROFILE", desk.path(""));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let (host, token) = address.trim().strip_prefix("http://").unwrap().split_once("/?token=").unwrap();
        Served { child, host: host.to_owned(), token: token.to_owned(), made_for: OnceCell::new() }
    }

    fn cookie(&self) -> String {
        format!("Cookie: fedjournal-{}={}\r\n", self.host.split(':').nth(1).unwrap(), self.token)
    }

    fn own(&self) -> String {
        format!("Host: {}\r\n{}", self.host, self.cookie())
    }

    fn send(&self, line: &str, headers: &str, body: &str) -> Answer {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = if body.is_empty() { String::new() } else { format!("Content-Length: {}\r\n", body.len()) };
        stream
            .write_all(format!("{line} HTTP/1.1\r\n{headers}{length}Connection: close\r\n\r\n{body}").as_bytes())
            .unwrap();
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8_lossy(&bytes[..end]).into_owned();
        Answer { status: head[9..12].parse().unwrap(), head, body: bytes.split_off(end + 4) }
    }

    fn get(&self, address: &str) -> Answer {
        self.send(&format!("GET {address}"), &self.own(), "")
    }

    #[track_caller]
    pub fn page(&self, address: &str) -> Answer {
        let answer = self.get(address);
        assert_eq!(answer.status, 200, "{address}: {}", answer.text());
        answer
    }

    fn post(&self, address: &str, form: &str) -> Answer {
        let made_for = match address {
            "/start" | "/stop" => "",
            _ => self.made_for.get_or_init(|| self.page("/book/text").hidden("made_for")).as_str(),
        };
        let form = &format!("{form}&made_for={made_for}");
        self.send(&format!("POST {address}"), &format!("{}Origin: http://{}\r\n", self.own(), self.host), form)
    }

    fn approve(&self) {
        let digest = self.page("/review").hidden("digest");
        assert_eq!(self.post("/review", &format!("by=B.+Approver&digest={digest}")).status, 303);
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn october() -> Desk {
    Desk::with(&[OCTOBER, SAL, PAYROLL]).and("pay.csv", PAY)
}

#[test]
fn only_the_printed_address_gets_in() {
    let desk = october();
    let (served, other) = (Served::new(&desk, "."), Served::new(&desk, "."));
    assert!(served.host.starts_with("127.0.0.1:") && served.token.len() >= 32);
    assert_ne!(served.token, other.token);
    let host = format!("Host: {}\r\n", served.host);
    for address in
        ["/", "/balance", "/assets/workbench.css", "/progress", "/?token=", &format!("/?token={}", other.token)]
    {
        let refusal = served.send(&format!("GET {address}"), &host, "");
        assert_eq!((refusal.status, refusal.head.contains("set-cookie")), (403, false), "{address}");
    }
    assert_eq!(served.send("GET /", &(host.clone() + &other.cookie()), "").status, 403);
    for wrong in [
        format!("Host: {}\r\n", served.host.replace("127.0.0.1", "books.example")),
        format!("Host: {}\r\n", other.host),
    ] {
        assert_eq!(served.send(&format!("GET /?token={}", served.token), &(wrong + &served.cookie()), "").status, 403);
    }
    let first = served.send(&format!("GET /?token={}", served.token), &host, "");
    assert_eq!(first.status, 200);
    assert!(first.head.contains("HttpOnly; SameSite=Strict") && !first.head.contains(&served.token));
    let cookie = first.head.split("set-cookie: ").nth(1).unwrap().split(';').next().unwrap();
    assert_eq!(served.send("GET /", &format!("{host}Cookie: their=caf\u{E9}; {cookie}\r\n"), "").status, 200);
    assert_says(&first.head, &["default-src 'none'", "frame-ancestors 'none'", "nosniff", "no-store"]);
    assert!(!first.html().contains(&served.token) && !first.html().contains("http"));
}

#[test]
fn a_change_comes_only_from_its_own_pages() {
    let desk = october();
    let served = Served::new(&desk, ".");
    let form = format!("by=B&digest={}", served.page("/review").hidden("digest"));
    let own_with_tls = format!("Origin: https://{}", served.host);
    for from in [
        "Origin: http://books.example",
        "Origin: null",
        "Origin: http://127.0.0.1",
        &own_with_tls,
        "Sec-Fetch-Site: same-site",
    ] {
        for address in ["/review", "/stop", "/book/text"] {
            assert_eq!(
                served.send(&format!("POST {address}"), &format!("{}{from}\r\n", served.own()), "").status,
                403,
                "{from}"
            );
        }
    }
    assert_eq!(served.get(&format!("/review?{form}")).status, 200);
    assert_eq!(served.get("/stop").status, 404);
    assert!(!desk.path("register.db").exists());
    assert_eq!(served.post("/review", &form).status, 303);
    assert_eq!(desk.rows("log")[0]["against_digest"], "yes");
    served.page("/batches").says(&["Digest checked"]);
}

#[test]
fn a_page_of_one_book_changes_nothing_in_another() {
    let desk = october();
    desk.write("twin/book.toml", desk.read("book.toml"));
    desk.write("twin/pay.csv", PAY);
    let served = Served::new(&desk, ".");
    let digest = served.page("/review").hidden("digest");
    let version = served.page("/book/leave/new").hidden("version");
    let form = format!("version={version}&date=2025-10-18&liability=5&by=B&digest={digest}");
    assert_eq!(served.post("/book/leave/new", "").status, 422);

    assert_eq!(served.post("/start", "folder=twin").status, 303);
    for address in ["/book/leave/new", "/book/fund/1/remove", "/book/text", "/files", "/files/1", "/review", "/lock"] {
        assert_eq!(served.post(address, &form).says(&["Another book is open now"]).status, 409, "{address}");
    }
    assert_eq!(desk.read("twin/book.toml"), desk.read("book.toml"));
    assert!(!desk.path("twin/register.db").exists());

    assert_eq!(served.post("/start", "folder=.").status, 303);
    assert_eq!(served.post("/book/leave/new", &form).status, 303);
    assert_says(&desk.read("book.toml"), &["[[leave]]"]);
    let mark = served.page("/review").hidden("made_for");
    assert_eq!(served.page("/lock?through=2025-10-18").hidden("made_for"), mark);
}

#[test]
fn too_much_is_refused_with_the_limit() {
    let desk = october();
    let served = Served::new(&desk, ".");
    let refusal = served.send("POST /files", &format!("{}Content-Length: {}\r\n", served.own(), (200 << 20) + 1), "");
    assert_eq!(refusal.says(&["at most 200 MB"]).status, 413);
    served.page("/files").says(&["200 MB"]);
}

#[test]
fn nothing_outside_the_folder_is_read() {
    let desk = Desk::empty().and("pay.csv", PAY);
    let book =
        |pattern: &str| desk.write("own/book.toml", [OCTOBER, SAL, &PAYROLL.replace("pay*.*", pattern)].join("\n"));
    book("../pay.csv");
    let served = Served::new(&desk, "own");
    let is_refused = || {
        for address in
            ["/", "/balance", "/review", "/batches", "/journal", "/export?batch=1&as=csv", "/book/signoff/new"]
        {
            assert!(!served.get(address).text().contains("1,280.00"), "{address}");
        }
        assert_eq!(served.get("/").says(&["is outside the book", "Edit the book"]).status, 422);
        assert_eq!(served.post("/review", "by=B&digest=0").says(&["outside-folder"]).status, 422);
    };
    is_refused();
    desk.done("check own");
    book(&desk.path("pay.csv").to_string_lossy());
    is_refused();
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(desk.path("pay.csv"), desk.path("own/pay.csv")).unwrap();
        book("pay*.csv");
        is_refused();
        std::fs::remove_file(desk.path("own/pay.csv")).unwrap();
        desk.write("own/pay.csv", PAY);
        served.page("/balance").says(&["1,280.00"]);
        std::os::unix::fs::symlink(desk.path("elsewhere.db"), desk.path("own/register.db")).unwrap();
        is_refused();
        assert!(!desk.path("elsewhere.db").exists());
    }
    book("pay.csv");
    for address in ["/assets/../book.toml", "/assets/base.html", "/book.toml", "/../pay.csv"] {
        assert!(!served.get(address).text().contains("A. Preparer"), "{address}");
        assert_ne!(served.get(address).status, 200);
    }
}

#[test]
fn a_stale_page_approves_and_locks_nothing() {
    let desk = october();
    let served = Served::new(&desk, ".");
    let review = served.page("/review");
    let seen = served.page("/lock?through=2025-10-18").says(&["approval of 1 change"]).hidden("seen");
    desk.edit_file("pay.csv", "1000", "10000");
    for digest in [format!("&digest={}", review.hidden("digest")), "&digest=".to_owned(), String::new()] {
        assert_eq!(served.post("/review", &format!("by=B{digest}")).says(&["Nothing was approved"]).status, 409);
    }
    assert_eq!(served.get(&review.link("Save the packet")).status, 409);
    let lock = |seen: &str, more: &str| served.post("/lock", &format!("through=2025-10-18&by=B&seen={seen}{more}"));
    assert_eq!(lock(&seen, "&sure=yes").says(&["Nothing was locked"]).status, 409);
    let digest = served.page("/review").says(&["10,280.00"]).hidden("digest");
    served.post("/review", &format!("by=a+preparer&digest={digest}")).says(&["a second person must approve"]);
    assert!(desk.rows("log").is_empty());

    served.approve();
    assert_eq!(served.post("/review", &format!("by=C&digest={digest}")).says(&["Nothing was recorded"]).status, 409);
    let seen = served.page("/lock?through=2025-10-18").hidden("seen");
    assert_eq!(lock(&seen, "").says(&["cannot be undone"]).status, 422);
    assert_eq!(lock(&seen, "&sure=yes").status, 303);
    assert_eq!(desk.rows("log").iter().map(|row| &*row["record"]).collect::<Vec<_>>(), ["batch", "lock"]);
    assert_eq!(served.page("/export?batch=1&as=csv").body, desk.done("export --batch 1 --format csv").stdout);
}

#[test]
fn an_error_in_a_closed_year_is_restated_only_as_it_was_shown() {
    let desk = october();
    desk.edit("2025-10-18", "2026-09-30").done("approve --by B");
    desk.done("lock --through 2026-09-30 --by B");
    desk.edit("2026-09-30", "2026-10-31").edit_file("pay.csv", "1000", "1400");
    let served = Served::new(&desk, ".");
    let immaterial = served.page("/review");
    let material = served.page(&immaterial.link("Treat them as material, and restate"));
    material.says(&["740000", "400.00"]);
    let restate = |page: &Answer, reason| {
        served.post("/review", &format!("by=B&restate=yes&reason={reason}&digest={}", page.hidden("digest")))
    };
    assert_eq!(restate(&immaterial, "Large").status, 409);
    assert_eq!(restate(&material, "+").says(&["the reason is blank"]).status, 422);
    assert_eq!(restate(&material, "Large").status, 303);
    assert_includes(&desk.balances("--posted"), "740000 400.00");
    served.page("/batch?number=2").says(&["because Large"]);
    served.page("/close?year=2026").says(&["At 2026-09-30"]);

    let warned = served.page("/export?batch=2&as=csv&current=yes");
    let saved = served.page(&warned.says(&["current-settings"]).link("Save the file"));
    assert_says(&saved.head, &["attachment; filename=\"batch-2.csv\""]);
    assert_eq!(served.page("/export?year=2027&as=csv").body, desk.done("export --year 2027 --format csv").stdout);
}

#[test]
fn a_corrected_opening_balance_can_be_restated_by_itself() {
    let balances = |owed: u32| format!("account,amount\n265000,-{owed}\n331000,{owed}\n");
    let desk = Desk::with(&[FY2026, SAL, "[[opening]]\nfile = 'opening.csv'"]).and("opening.csv", balances(7_000));
    desk.done("approve --by B");
    desk.done("lock --through 2026-09-30 --by B");
    desk.edit("2026-09-30", "2026-10-31").write("opening.csv", balances(70_000));
    let served = Served::new(&desk, ".");
    let material = served.page(&served.page("/review").link("Treat them as material, and restate"));
    let form = format!("by=B&restate=yes&reason=Large&digest={}", material.says(&["63,000.00"]).hidden("digest"));
    assert_eq!(served.post("/review", &form).status, 303);
    let notes = desk.rows("notes --year 2027");
    let line = notes.iter().find(|row| row["line"] == "Actuarial FECA liability").unwrap();
    assert_eq!([&line["last_year"], &line["restated"]], ["70000.00", "yes"]);
}

#[test]
fn a_missing_export_setting_leads_to_its_form() {
    let desk = october();
    let served = Served::new(&desk, ".");
    served.approve();
    let refusal = served.get("/export?batch=1&as=oracle-ebs");
    assert_eq!(
        refusal.says(&["missing-setting", "present ledger codes"]).link("Go to Export settings"),
        "/book/export"
    );
    assert!(!refusal.text().contains("--current-settings"));
}

#[test]
fn a_file_changed_on_disk_shows_on_the_next_page() {
    let desk = october();
    let served = Served::new(&desk, ".");
    served.page("/balance").says(&["1,280.00"]);
    desk.write("pay-2.csv", "period_end,retirement_code,basic_pay\n2025-10-04,none,5\n");
    served.page("/balance").says(&["1,285.00"]);
    desk.edit("'Test'", "'Best'");
    served.page("/").says(&["Best", "Nothing is approved yet"]);
    desk.done("approve --by B");
    served.page("/").says(&["Approved through 2025-10-18"]);
    desk.edit("first_year", "frist_year");
    let broken = served.get("/");
    assert_eq!(broken.says(&["did you mean"]).link("Edit line 3"), "/book/text?line=3");
    served.page("/book/text?line=3").says(&["frist_year"]);
    served.page("/batch?number=1").says(&["Save the export"]);
}

#[test]
fn each_figure_leads_to_the_next() {
    let desk = october();
    let served = Served::new(&desk, ".");
    let account = served.page(&served.page("/balance?account=610000&cost_center=NORTH").link("1,030.00"));
    account.says(&["is 1,030.00 debit"]);
    let entry = served.page(&account.link("1,030.00"));
    let worksheet = served.page(&entry.link("Pay earned, year to date: 2025-10-18"));
    served
        .page(&worksheet.link("1,280.00"))
        .says(&["SAL / NORTH Not covered 2 1,030.00", "SAL / SOUTH Not covered 1 250.00"]);
    let rows = served.page(&served.page(&entry.link("1,030.00")).link("1,030.00"));
    rows.says(&["2 (not shown) 2025-10-18 NORTH none 1000 4 (not shown) 2025-10-18 NORTH none 30"]);
    assert!(["Doe", "6789", "SOUTH"].iter().all(|hidden| !rows.html().contains(hidden)));
    served.page("/search?q=1%2C030.00").says(&["Pay earned: period ended 2025-10-18 1,280.00"]);
    served.get("/balance?fund=SLA").says(&["Fund :", "did you mean"]);
    served.get("/balance?to=2031-01-01").says(&["through 2025-10-18"]);
}

#[test]
fn a_link_to_rows_keeps_its_meaning_when_files_change() {
    let desk = october();
    let served = Served::new(&desk, ".");
    let link = served.page("/rows").link("250.00");
    desk.write("pay-2.csv", "period_end,retirement_code,basic_pay\n2025-10-04,none,5\n");
    served.page(&link).says(&["SAL / SOUTH", "period ending 2025-10-18, with gross pay of 250.00"]);
    desk.write("pay.csv", PAY.replace("SOUTH", "EAST"));
    assert_eq!(served.get(&link).says(&["have changed since that link"]).status, 404);
}

#[test]
fn every_account_ends_at_its_balance_in_the_command() {
    let desk = Desk::example("agency");
    desk.done("approve --by B --through 2026-06-30");
    let served = Served::new(&desk, ".");
    let views = [
        ("", ""),
        ("&posted=yes", "--posted"),
        ("&closed=yes", "--post-closing"),
        ("&cost_center=DIRECTOR&from=2026-02-01", "--cost-center DIRECTOR"),
        ("&to=2025-12-31", "--through 2025-12-31"),
    ];
    for (query, options) in views {
        let balances = desk.balances(&format!("--fund SAL26 {options}"));
        assert!(balances.len() > 5);
        for (account, balance) in balances.iter().filter(|(_, balance)| !balance.is_zero()) {
            let page = served.page(&format!("/account?fund=SAL26&account={account}{query}")).text().replace(',', "");
            let side = if balance.is_sign_negative() { "credit" } else { "debit" };
            assert_says(&page, &[&format!("is {:.2} {side}", balance.abs())]);
        }
    }
    let first = served.page("/entries");
    first.says(&["Rows 1 to 100 of"]);
    served.page(&first.link("Next")).says(&["Rows 101 to 200 of"]);
    assert!(served.page(&first.link("Save as a workbook")).body.starts_with(b"PK"));
}

#[test]
fn every_page_of_every_kind_of_book_is_shown() {
    for name in ["agency", "cas412", "oregon-pers", "opm-1998"] {
        let desk = Desk::example(name);
        let served = Served::new(&desk, ".");
        for address in
            "/ /problems /balance /entries /worksheets /variance /review /batches /reconcile /lock /close /rows /start"
                .split(' ')
        {
            let html = served.page(address).html();
            // One link of each kind on it leads somewhere too.
            let links =
                html.split("href=\"").skip(1).map(|rest| rest.split(['"', '#']).next().unwrap().replace("&amp;", "&"));
            let mut links: Vec<String> = links.filter(|link| link.contains('?') && !link.contains("xlsx")).collect();
            links.sort_by_key(|link| link.split('?').next().unwrap().to_owned());
            links.dedup_by_key(|link| link.split('?').next().unwrap().to_owned());
            for link in links.iter().filter(|link| !link.starts_with("/gtas")) {
                served.page(link);
            }
        }
    }
}

#[test]
fn users_text_stays_text() {
    let desk = Desk::fixture("awkward-text", "book.toml");
    let served = Served::new(&desk, ".");
    let entry = format!("/entry?id={}", desk.rows("generate")[0]["entry"]);
    let typed = "%22%3E%3Cscript%3Ealert(1)%3C%2Fscript%3E";
    let searches = [format!("/search?q={typed}"), format!("/balance?fund={typed}"), format!("/rows?entry={typed}")];
    let pages = ["/", "/problems", "/balance", "/entries", "/review", "/close", "/variance", &entry];
    for address in pages.into_iter().chain(searches.iter().map(String::as_str)) {
        let html = served.get(address).html();
        assert_says(&html, &["&lt;script&gt;alert(2)"]);
        assert_eq!((html.matches("<script").count(), html.matches("<img").count()), (1, 0), "{address}");
    }
}

#[test]
fn without_a_book_she_chooses_starts_or_tries_one_and_then_stops() {
    let desk = Desk::empty().and("Documents/old/book.toml", [OCTOBER, SAL].join("\n")).and("Documents/private.txt", "");
    let mut served = Served::new(&desk, "");
    assert!(!served.page("/").says(&["Open the book in old"]).text().contains("private"));
    served.post("/start", "to=start&name=..%2Fout").says(&["cannot be a folder"]);
    served.post("/start", "to=start&name=old").says(&["is already there"]);
    assert_eq!(served.post("/start", "to=start&name=FY+2026").status, 303);
    assert!(desk.path("Documents/FY 2026").is_dir() && served.get("/").head.contains("location: /files"));
    assert_eq!(served.post("/start", "to=try").status, 303);
    served.page("/").says(&["Example Agency"]);
    assert!(desk.path("Documents/fedjournal example/book.toml").is_file());
    served.post("/stop", "").says(&["has stopped"]);
    assert!(served.child.wait().unwrap().success());
}

#[test]
fn the_chooser_opens_at_the_empty_folder_that_it_was_started_in() {
    let desk = Desk::empty().and("Documents/private.txt", "");
    std::fs::create_dir(desk.path("fresh")).unwrap();
    Served::in_folder(&desk, "fresh", "").page("/").says(&["a folder of its own in fresh"]);
}

#[test]
fn no_arguments_give_the_help_and_a_missing_book_is_refused() {
    let desk = Desk::empty();
    let output = desk.command("").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["Usage: fedjournal", "serve"]);
    desk.refuses_to("serve nowhere --no-browser", &["no such folder"]);
}

#[test]
fn a_lock_is_refused_after_an_edit_that_keeps_a_files_size_and_time() {
    let desk = october();
    let served = Served::new(&desk, ".");
    served.approve();
    let seen = served.page("/lock?through=2025-10-18").hidden("seen");
    let time = desk.path("pay.csv").metadata().unwrap().modified().unwrap();
    desk.edit_file("pay.csv", "none,250", "none,950");
    std::fs::File::options().write(true).open(desk.path("pay.csv")).unwrap().set_modified(time).unwrap();
    let form = format!("through=2025-10-18&by=B&sure=yes&seen={seen}");
    assert_eq!(served.post("/lock", &form).says(&["Nothing was locked"]).status, 409);
    served.page("/lock?through=2025-10-18").says(&["the approval of 1 change is still to come"]);
}

#[test]
fn a_path_is_judged_as_it_is_opened() {
    let desk = Desk::empty().and("outside.csv", PAY);
    for path in [" ../outside.csv", "../outside.csv ", "\\t../outside.csv"] {
        desk.write("book/book.toml", format!("{OCTOBER}{SAL}[payroll]\nfiles = [\"{path}\"]\npay_lag_days = 12\n"));
        let refusal = Served::new(&desk, "book").get("/balance");
        assert_eq!(refusal.says(&["is outside the book"]).status, 422, "{path:?}");
    }
}

#[test]
fn a_form_of_too_many_fields_is_refused() {
    let desk = october();
    let served = Served::new(&desk, ".");
    assert_eq!(served.post("/book/leave/new", &"a=&".repeat(2_000_000)).says(&["at most 50,000 fields"]).status, 413);
    served.page("/");
}

#[test]
fn a_batch_gives_the_packet_that_was_approved_and_a_year_its_package() {
    let desk = october();
    let served = Served::new(&desk, ".");
    let review = served.page("/review");
    let packet = served.page(&review.link("Save the packet")).body;
    served.approve();
    desk.edit_file("pay.csv", "none,250", "none,950");
    assert_eq!(served.page(&served.page("/batch?number=1").link("Save its packet")).body, packet);
    let warned = served.page("/audit?year=2026");
    warned.says(&["not approved"]);
    assert!(served.page("/audit?year=2026&warned=yes").body.starts_with(b"PK"));
}

#[test]
fn a_lost_book_is_restored_and_its_batches_export_meanwhile() {
    let desk = october();
    let book = desk.read("book.toml");
    let served = Served::new(&desk, ".");
    served.approve();
    for damage in [None, Some(&b"\0\0\x01\0\0\x07"[..]), Some(b"lost")] {
        match damage {
            None => std::fs::remove_file(desk.path("book.toml")).unwrap(),
            Some(bytes) => desk.write("book.toml", bytes),
        }
        let first = served.get("/");
        assert!(first.head.contains("location: /restore") || first.html().contains("href=\"/restore\""));
        served.page("/export?batch=1&as=csv&warned=yes").says(&["1030.00"]);
        let offer = served.page("/restore");
        let form = format!("text={}&version={}", offer.hidden("text"), offer.hidden("version"));
        assert_eq!(served.post("/restore", &form).status, 303);
        assert_eq!(desk.read("book.toml"), book);
    }
}

#[test]
fn a_backup_unpacks_to_a_folder_that_works() {
    let desk = october();
    let served = Served::new(&desk, ".");
    served.approve();
    let copy = Desk::empty();
    zip::ZipArchive::new(std::io::Cursor::new(served.page("/backup").body)).unwrap().extract(copy.path("")).unwrap();
    assert!(!copy.remarks_on("review --check").contains("warning"));
    assert_eq!(copy.text("log"), desk.text("log"));
    copy.done("restore -o again");
}

#[test]
fn each_variance_is_on_its_page_though_its_fund_has_a_predecessor() {
    let desk = Desk::example("agency");
    let served = Served::new(&desk, ".");
    let mut figures = served.page("/variance").links_to("/account");
    figures.retain(|(text, address)| text.contains('.') && address.contains("SAL26"));
    // A year earlier this leave was SAL25's.
    assert!(figures.iter().any(|(text, _)| text == "118,000.00"));
    for (text, address) in figures {
        served.page(&address).says(&[text.trim_start_matches('-')]);
    }
}

#[test]
fn the_pay_of_a_split_period_has_its_rows_in_both_funds() {
    let funds = "[[fund]]\nid = 'OLD'\ntas = '999-2026/2026-0100-000'\nsuccessor = 'NEW'\n\
        [[fund]]\nid = 'NEW'\ntas = '999-2027/2027-0100-000'\n";
    let payroll = "[payroll]\nfiles = 'pay.csv'\npay_lag_days = 12\nstraddling = 'split'\n";
    let desk = Desk::with(&[&OCTOBER.replace("2025-10-18", "2026-10-31"), funds, payroll])
        .and("pay.csv", "period_end,fund,retirement_code,basic_pay\n2026-10-03,OLD,none,1000\n");
    let served = Served::new(&desk, ".");
    for fund in ["OLD", "NEW"] {
        served.page(&format!("/rows?unit={fund}")).says(&["2026-10-03", "1,000.00"]);
    }
}

#[test]
fn a_figure_of_the_notes_is_found_and_leads_to_its_vouchers() {
    let desk = Desk::example("agency");
    let served = Served::new(&desk, ".");
    let total = served.page(&served.page("/search?q=528%2C033.33").link("528,033.33"));
    let leave = served.page(&total.says(&["Total not covered 528,033.33"]).link("204,750.00"));
    leave.says(&["From earlier years 196,500.00", "204,750.00"]);
    served.page(&leave.links_to("/voucher")[0].1).says(&["Unfunded Leave"]);
}
