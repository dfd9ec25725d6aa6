//! Writes the smallest workbooks that the formats allow.

use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

/// A name, and the row, column and text of each cell. Text that is a number is stored as one.
pub struct Page(pub String, pub Vec<(usize, usize, String)>);

/// From lines with commas between their cells.
pub fn page(name: &str, text: &str) -> Page {
    let mut cells = Vec::new();
    for (row, line) in text.lines().enumerate() {
        let filled = line.split(',').enumerate().filter(|(_, cell)| !cell.is_empty());
        cells.extend(filled.map(|(column, cell)| (row, column, cell.to_owned())));
    }
    Page(name.to_owned(), cells)
}

pub type Writer = fn(&[Page]) -> Vec<u8>;

pub const FORMATS: [(&str, Writer); 3] = [("xlsx", xlsx), ("ods", ods), ("xls", xls)];

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    format!("{}{last}", (column / 26).checked_sub(1).map(column_letters).unwrap_or_default())
}

/// The sheets come last.
pub fn xlsx_parts(pages: &[Page]) -> Vec<(String, Vec<u8>)> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut list, mut links, mut sheets) = (String::new(), String::new(), Vec::new());
    for (id, Page(name, cells)) in (1..).zip(pages) {
        list += &format!(r#"<sheet name="{}" sheetId="{id}" r:id="r{id}"/>"#, escaped(name));
        links += &format!(
            r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        let mut xml = "<worksheet><sheetData>".to_owned();
        for row in cells.chunk_by(|a, b| a.0 == b.0) {
            xml += &format!(r#"<row r="{}">"#, row[0].0 + 1);
            for (row, column, text) in row {
                let place = format!("{}{}", column_letters(*column), row + 1);
                xml += &match text.parse::<f64>() {
                    Ok(_) => format!(r#"<c r="{place}"><v>{text}</v></c>"#),
                    Err(_) => {
                        format!(r#"<c r="{place}" t="inlineStr"><is><t>{}</t></is></c>"#, escaped(text))
                    }
                };
            }
            xml += "</row>\n";
        }
        sheets.push((format!("xl/worksheets/{id}.xml"), xml + "</sheetData></worksheet>"));
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    let parts = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{list}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
    ];
    let parts = parts.into_iter().map(|(name, xml)| (name.to_owned(), xml)).chain(sheets);
    parts.map(|(name, xml)| (name, xml.into_bytes())).collect()
}

fn xlsx(pages: &[Page]) -> Vec<u8> {
    zipped(&xlsx_parts(pages))
}

/// The contents come last. As LibreOffice does, it ends each sheet with a million empty rows.
pub fn ods_parts(pages: &[Page]) -> Vec<(String, Vec<u8>)> {
    let empty_cells = |count: usize| match count {
        0 => String::new(),
        _ => format!(r#"<table:table-cell table:number-columns-repeated="{count}"/>"#),
    };
    let empty_rows = |count: usize| match count {
        0 => String::new(),
        _ => format!(
            r#"<table:table-row table:number-rows-repeated="{count}">{}</table:table-row>"#,
            empty_cells(1024)
        ),
    };
    let mut xml = "<office:document-content><office:body><office:spreadsheet>".to_owned();
    for Page(name, cells) in pages {
        xml += &format!(r#"<table:table table:name="{}">"#, escaped(name));
        let mut next_row = 0;
        for row in cells.chunk_by(|a, b| a.0 == b.0) {
            xml += &(empty_rows(row[0].0 - next_row) + "<table:table-row>");
            let mut next_column = 0;
            for (_, column, text) in row {
                xml += &empty_cells(column - next_column);
                xml += &match text.parse::<f64>() {
                    Ok(_) => {
                        format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#)
                    }
                    Err(_) => format!(
                        r#"<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>"#,
                        escaped(text)
                    ),
                };
                next_column = column + 1;
            }
            xml += &(empty_cells(1000) + "</table:table-row>\n");
            next_row = row[0].0 + 1;
        }
        xml += &(empty_rows(1_000_000) + "</table:table>");
    }
    xml += "</office:spreadsheet></office:body></office:document-content>";
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &xml),
    ];
    parts.map(|(name, text)| (name.to_owned(), text.as_bytes().to_vec())).into()
}

fn ods(pages: &[Page]) -> Vec<u8> {
    zipped(&ods_parts(pages))
}

/// BIFF8 records.
pub fn xls_stream(pages: &[Page]) -> Vec<u8> {
    let words =
        |values: &[usize]| values.iter().flat_map(|&value| (value as u16).to_le_bytes()).collect::<Vec<u8>>();
    let record = |kind: usize, data: &[&[u8]]| [words(&[kind, data.concat().len()]), data.concat()].concat();
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let begin = |kind: usize| record(0x809, &[&words(&[0x600, kind, 0, 0, 0, 0, 0, 0])]);
    let end = record(0xa, &[]);
    let sheet = |Page(_, cells): &Page| {
        let cell = |(row, column, text): &(usize, usize, String)| match text.parse::<f64>() {
            Ok(number) => record(0x203, &[&words(&[*row, *column, 0]), &number.to_le_bytes()]),
            Err(_) => record(0x204, &[&words(&[*row, *column, 0, wide(text).len() / 2]), &[1], &wide(text)]),
        };
        [begin(0x10), cells.iter().flat_map(cell).collect(), end.clone()].concat()
    };
    let entry = |offset: usize, Page(name, _): &Page| {
        record(0x85, &[&(offset as u32).to_le_bytes(), &[0, 0, (wide(name).len() / 2) as u8, 1], &wide(name)])
    };
    let start = begin(5).len() + pages.iter().map(|page| entry(0, page).len()).sum::<usize>() + end.len();
    let (mut globals, mut sheets) = (begin(5), Vec::new());
    for page in pages {
        globals.extend(entry(start + sheets.len(), page));
        sheets.extend(sheet(page));
    }
    [globals, end.clone(), sheets].concat()
}

pub fn compound_file(stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.flush().unwrap();
    file.into_inner().into_inner()
}

fn xls(pages: &[Page]) -> Vec<u8> {
    compound_file(&xls_stream(pages))
}
