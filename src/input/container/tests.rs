//! Each kind of workbook, from its bytes to its rows. The figures are invented.

use std::io::{Cursor, Write};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::{Format, Formula, Workbook};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::*;

fn opened(bytes: &[u8], whole: bool) -> Result<Container, Problem> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    open(&InputFile::new(file.path(), "pay.xlsx").unwrap(), &|_, _| whole)
}

fn sheets(bytes: &[u8], whole: bool) -> Vec<Sheet> {
    let Container::Workbook(sheets) = opened(bytes, whole).unwrap() else { panic!("it was taken for text") };
    sheets
}

fn rows(sheet: &mut Sheet) -> Vec<String> {
    std::io::read_to_string(&mut sheet.csv).unwrap().lines().map(str::to_owned).collect()
}

fn refusal(bytes: &[u8]) -> String {
    opened(bytes, true).err().unwrap().cause.to_string()
}

fn zip_of(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn compound_of(name: &str, content: &[u8]) -> Vec<u8> {
    let mut compound = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    compound.create_stream(name).unwrap().write_all(content).unwrap();
    compound.into_inner().into_inner()
}

fn package_of(ending: &str, workbook: &[u8], styles: &[u8], sheet: &[u8]) -> Vec<u8> {
    let related = format!(
        r#"<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/sheet.{ending}"/>
           <Relationship Id="b" Type="x/styles" Target="styles.{ending}"/></Relationships>"#
    );
    zip_of(&[
        (&format!("xl/workbook.{ending}"), workbook),
        (&format!("xl/_rels/workbook.{ending}.rels"), related.as_bytes()),
        (&format!("xl/styles.{ending}"), styles),
        (&format!("xl/sheet.{ending}"), sheet),
    ])
}

const XLSX_SHEET: &[u8] = br#"<x:worksheet><x:sheetData><x:row hidden="true">
    <x:c s="1"><x:v>44514</x:v></x:c>
    <x:c t="inlineStr"><x:is><x:r><x:t>R&amp;</x:t></x:r><x:r><x:t>D_x0021_</x:t></x:r></x:is></x:c>
    <x:c><x:f>1+1</x:f></x:c><x:c><x:f t="shared" si="0"/><x:v/></x:c><x:c><x:f>1-1</x:f><x:v>0</x:v></x:c>
    </x:row></x:sheetData><x:mergeCells><x:mergeCell ref="A2:B3"/></x:mergeCells></x:worksheet>"#;

fn xlsx(sheet: &[u8]) -> Vec<u8> {
    let workbook =
        br#"<workbook><workbookPr date1904="true"/><sheets><sheet name="Pay" r:id="a"/></sheets><calcPr/></workbook>"#;
    package_of("xml", workbook, br#"<styleSheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>"#, sheet)
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn xlsb_record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&[kind as u8 | 0x80, (kind >> 7) as u8, body.len() as u8], &body[..]].concat()
}

fn xlsb_text(text: &str) -> Vec<u8> {
    words(&[text.len() as u32]).into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()
}

fn xlsb_sheet() -> Vec<u8> {
    let records = [
        xlsb_record(0, &[&words(&[0, 0]), &[44, 1, 0, 0x10]]),
        xlsb_record(5, &[&words(&[0, 1]), &44514_f64.to_le_bytes()]),
        xlsb_record(2, &[&words(&[1, 2, 100 << 2 | 2])]),
        xlsb_record(13, &[&words(&[0, 230_480 << 2 | 3])]),
        xlsb_record(9, &[&words(&[3, 0]), &0_f64.to_le_bytes()]),
        xlsb_record(6, &[&words(&[4, 0]), &xlsb_text("OPS")]),
        xlsb_record(146, &[]),
        xlsb_record(176, &[&words(&[1, 2, 0, 1])]),
    ];
    records.concat()
}

fn xlsb(sheet: &[u8]) -> Vec<u8> {
    let workbook = [
        xlsb_record(153, &[&[1]]),
        xlsb_record(156, &[&[0; 8], &xlsb_text("a"), &xlsb_text("Pay")]),
        xlsb_record(157, &[&[0; 24], &[1, 0]]),
    ];
    let mut styles = [xlsb_record(44, &[&[164, 0], &xlsb_text("0000")]), xlsb_record(617, &[])].concat();
    styles.extend([0, 14, 164].into_iter().flat_map(|format| xlsb_record(47, &[&[0, 0, format, 0]])));
    package_of("bin", &workbook.concat(), &styles, sheet)
}

fn xls_record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&kind.to_le_bytes()[..], &(body.len() as u16).to_le_bytes(), &body].concat()
}

fn xls_stream() -> Vec<u8> {
    let outline = |offset: usize| {
        let records = [
            xls_record(0x809, &[&[0, 6]]),
            xls_record(0x22, &[&[1, 0]]),
            xls_record(0x41E, &[&[164, 0, 4, 0, 0], b"0000"]),
            [0, 14, 164].into_iter().flat_map(|format| xls_record(0xE0, &[&[0, 0, format, 0]])).collect(),
            xls_record(0x85, &[&words(&[offset as u32]), &[0, 0, 3, 0], b"Pay"]),
            // A text that goes on in the next record, there with two bytes to a character.
            xls_record(0xFC, &[&words(&[1, 1]), &[3, 0, 0], b"O"]),
            xls_record(0x3C, &[&[1], b"P\0S\0"]),
            xls_record(0x0A, &[]),
        ];
        records.concat()
    };
    let records = [
        outline(outline(0).len()),
        xls_record(0x809, &[&[0, 6]]),
        xls_record(0x208, &[&[0; 6], &[44, 1], &[0; 4], &[0x20]]),
        xls_record(0x203, &[&[0, 0, 0, 0, 1, 0], &44514_f64.to_le_bytes()]),
        xls_record(
            0xBD,
            &[&[0, 0, 1, 0, 2, 0], &words(&[100 << 2 | 2]), &[0, 0], &words(&[230_480 << 2 | 3]), &[2, 0]],
        ),
        xls_record(0x06, &[&[0, 0, 3, 0, 0, 0], &[3, 0, 0, 0, 0, 0, 0xFF, 0xFF], &[0, 0]]),
        xls_record(0xFD, &[&[0, 0, 4, 0, 0, 0], &words(&[0])]),
        xls_record(0xE5, &[&[1, 0, 1, 0, 2, 0, 0, 0, 1, 0]]),
        xls_record(0x0A, &[]),
    ];
    records.concat()
}

const ODS_CONTENT: &[u8] = br#"<o:document-content><o:automatic-styles>
    <n:number-style s:name="N"><n:number n:min-integer-digits="4"/></n:number-style>
    <s:style s:name="code" s:family="table-cell" s:data-style-name="N"/>
    </o:automatic-styles><o:body><o:spreadsheet><t:table t:name="Pay">
    <t:table-column/><t:table-column t:default-cell-style-name="code"/>
    <t:table-row t:visibility="collapse">
    <t:table-cell o:value-type="date" o:date-value="2025-11-15T00:00:00"/>
    <t:table-cell o:value-type="float" o:value="100"/>
    <t:table-cell o:value-type="currency" o:value="2304.8"><x:p>$2,305</x:p></t:table-cell>
    <t:table-cell t:formula="of:=1+1" o:value-type="float" o:value="0"/>
    <t:table-cell o:value-type="string"><o:annotation><x:p>Note</x:p></o:annotation><x:p>OPS</x:p></t:table-cell>
    </t:table-row>
    <t:table-row><t:table-cell t:number-columns-spanned="2" t:number-rows-spanned="2"/></t:table-row>
    <t:table-row t:number-rows-repeated="1048574"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
    </t:table></o:spreadsheet></o:body></o:document-content>"#;

fn ods(content: &[u8]) -> Vec<u8> {
    zip_of(&[("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content)])
}

#[test]
fn every_kind_gives_dates_codes_formulas_hidden_rows_and_merges() {
    let row = "2025-11-15,0100,2304.8,#UNCALCULATED,OPS";
    for (bytes, expected) in [
        (xlsx(XLSX_SHEET), "2025-11-15,R&D!,#UNCALCULATED,#UNCALCULATED,0"),
        (xlsb(&xlsb_sheet()), row),
        (compound_of("Workbook", &xls_stream()), row),
        (ods(ODS_CONTENT), row),
    ] {
        let sheet = &mut sheets(&bytes, true)[0];
        assert_eq!(rows(sheet), [expected]);
        assert_eq!((sheet.name.as_str(), sheet.visible), ("Pay", true));
        assert_eq!(sheet.hidden_rows, [1..=1]);
        assert_eq!(sheet.merges, [Merge { rows: 2..=3, columns: 0..=1 }]);
    }
}

#[test]
fn a_style_alone_makes_an_ods_number_a_percentage_or_a_truth() {
    for (kind, expected) in [("percentage", "100%"), ("boolean", "true")] {
        let content = format!(
            r#"<styles><{kind}-style name="N"/><style name="c" family="table-cell" data-style-name="N"/></styles>
               <table><table-row><table-cell style-name="c" value-type="float" value="1"/></table-row></table>"#
        );
        assert_eq!(rows(&mut sheets(&ods(content.as_bytes()), true)[0]), [expected]);
    }
}

#[test]
fn an_ods_number_keeps_the_zeros_that_it_was_shown_with() {
    let cell = |shown| format!(r#"<table-cell value-type="float" value="45"><p>{shown}</p></table-cell>"#);
    let content = format!("<table><table-row>{}{}</table-row></table>", cell("0045"), cell("005"));
    assert_eq!(rows(&mut sheets(&ods(content.as_bytes()), true)[0]), ["0045,45"]);
}

#[test]
fn rows_keep_their_numbers_and_a_merge_shows_only_its_first_cell() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.merge_range(0, 0, 0, 1, "Pay, gross", &Format::new()).unwrap().write(0, 1, 999).unwrap();
    sheet.write_with_format(2, 1, 0.18, &Format::new().set_num_format("0.00%")).unwrap();
    sheet.write(3, 0, Formula::new("=1+1")).unwrap().write(3, 1, Formula::new("=1+1").set_result("2")).unwrap();
    workbook.add_worksheet().set_hidden(true);
    let mut sheets = sheets(&workbook.save_to_buffer().unwrap(), true);
    assert_eq!(rows(&mut sheets[0]), ["\"Pay, gross\",", "\"\"", ",18%", "#UNCALCULATED,2"]);
    assert!(!sheets[1].visible);
}

#[test]
fn only_the_top_is_read_of_a_sheet_that_is_not_wanted() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write_column(0, 0, 1..=300).unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_eq!(rows(&mut sheets(&bytes, false)[0]).len(), 120);
    assert_eq!(rows(&mut sheets(&bytes, true)[0]).len(), 300);
}

#[test]
fn a_parts_two_headers_may_differ_in_time_but_its_content_must_be_whole() {
    let mut bytes = xlsx(XLSX_SHEET);
    bytes[10] ^= 1;
    assert_eq!(sheets(&bytes, true).len(), 1);
    let digit = bytes.windows(5).position(|it| it == b"44514").unwrap();
    bytes[digit] = b'5';
    assert!(refusal(&bytes).contains("cannot be read as an xlsx"));
    assert!(refusal(&xlsx(&XLSX_SHEET[..70])).contains("cannot be read as an xlsx"));
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (bytes, name) in [
        (b"\xEF\xBB\xBF\n<!DOCTYPE html><table>".to_vec(), "a web page"),
        (b"%PDF-1.7".to_vec(), "a PDF"),
        (br#"[{"pay": 1}]"#.to_vec(), "JSON"),
        (compound_of("EncryptedPackage", b"x"), "encrypted"),
        (zip_of(&[("word/document.xml", b"")]), "a Word document"),
        (zip_of(&[("pay.csv", b"")]), "a zip archive"),
        (vec![0, 1, 2, 0, 0, 200, 7, 9], "is not text"),
    ] {
        assert!(refusal(&bytes).contains(name), "{name}");
    }
    for text in ["[Employee],[Pay]\n", "<none>,pay\n", ""] {
        assert!(matches!(opened(text.as_bytes(), true), Ok(Container::Text(_))), "{text}");
    }
}

#[test]
fn repeated_cells_are_held_to_the_limits() {
    let repeated = |rows: u32, cell: &str| {
        let table =
            format!(r#"<table><table-row number-rows-repeated="{rows}"><table-cell {cell}/></table-row></table>"#);
        refusal(&ods(table.as_bytes()))
    };
    assert!(repeated(1, r#"value="1" number-columns-repeated="4000000000""#).contains("2,000 columns"));
    assert!(repeated(u32::MAX, r#"number-columns-spanned="2""#).contains("1,048,576 rows"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..ProptestConfig::default() })]

    /// The damage is inside the parts, where no checksum stops it, and the parsers run without `open`'s guard.
    #[test]
    fn no_damage_makes_a_parser_panic(changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        let damaged = |bytes: &[u8]| {
            let mut bytes = bytes.to_vec();
            changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
            bytes
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        for bytes in [
            xlsx(&damaged(XLSX_SHEET)),
            xlsb(&damaged(&xlsb_sheet())),
            compound_of("Workbook", &damaged(&xls_stream())),
            ods(&damaged(ODS_CONTENT)),
        ] {
            std::fs::write(&file, &bytes).unwrap();
            let read = parser_for(&bytes).unwrap()(&Bytes::OnDisk(file.path().to_owned()), &mut Sheets::new(&|_, _| true));
            prop_assert!(!matches!(read, Err(Failure::TemporaryFolder(_))));
        }
    }
}
