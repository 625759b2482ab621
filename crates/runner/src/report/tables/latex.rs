//! Tables that need booktabs and nothing else. One too wide or long for a page is set in parts.

use std::ops::Range;

use super::{Entry, Row, Table, one_line};

/// What fits on an article's page at `\footnotesize`.
const CHARACTERS: usize = 88;
const ROWS: usize = 44;
/// Keys that need more characters than this together are wrapped.
const KEY_CHARACTERS: usize = 56;

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in one_line(text).chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += r"\textbackslash{}",
            '~' => escaped += r"\textasciitilde{}",
            '^' => escaped += r"\textasciicircum{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            // After a rule or a line break, these would be read as its options.
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            // pdfLaTeX stops at a letter that its default fonts lack, so those go by code point.
            _ if c.is_ascii()
                || "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčŁłŃńŐőŘřŚśŠšŽž–—×"
                    .contains(c) =>
            {
                escaped.push(c)
            }
            _ => escaped += &format!("{{[U+{:04X}]}}", u32::from(c)),
        }
    }
    escaped
}

pub fn latex(table: &Table) -> String {
    let mut text = String::from("% Needs \\usepackage{booktabs}.\n");
    let parts = table.parts(CHARACTERS, 2);
    let count = parts.len() * table.rows.len().div_ceil(ROWS);
    let keys = key_columns(table);
    let pieces = parts.iter().flat_map(|columns| table.rows.chunks(ROWS).map(move |rows| (columns, rows)));
    for (index, (columns, rows)) in pieces.enumerate() {
        let caption = match index {
            0 => table.caption(),
            _ => format!("{}, part {} of {count}.", table.title.trim_end_matches('.'), index + 1),
        };
        text += &float(table, &keys, columns.clone(), rows, &caption);
        // LaTeX holds only so many floats that wait for a page.
        if index % 8 == 7 {
            text += "\\clearpage\n";
        }
    }
    text
}

/// The column types of the keys.
fn key_columns(table: &Table) -> String {
    let widths: Vec<usize> = (0..table.keys.len()).map(|key| table.key_width(key)).collect();
    let share = KEY_CHARACTERS / widths.len().max(1);
    let too_wide = widths.iter().sum::<usize>() > KEY_CHARACTERS;
    widths
        .iter()
        .map(
            |&width| if too_wide && width > share { format!("p{{{}em}}", share * 3 / 5) } else { "l".into() },
        )
        .collect()
}

fn float(table: &Table, keys: &str, columns: Range<usize>, rows: &[Row], caption: &str) -> String {
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let mut text = format!(
        "\\begin{{table}}[htbp]\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\\caption{{{}}}\n\\begin{{tabular}}{{{keys}{}}}\n\\toprule\n",
        escape(caption),
        "r".repeat(columns.len()),
    );
    if table.columns[columns.clone()].iter().any(|column| !column.group.is_empty()) {
        let (mut cells, mut rules) = (vec![String::new(); table.keys.len()], String::new());
        for group in table.groups(columns.clone()) {
            let name = &table.columns[group.start].group;
            cells.push(format!("\\multicolumn{{{}}}{{c}}{{{}}}", group.len(), escape(name)));
            if !name.is_empty() {
                let first = table.keys.len() + group.start - columns.start + 1;
                rules += &format!("\\cmidrule(lr){{{first}-{}}}", first + group.len() - 1);
            }
        }
        text += &(line(cells) + &rules + "\n");
    }
    let headings = table.keys.iter().chain(table.columns[columns.clone()].iter().map(|column| &column.name));
    text += &(line(headings.map(|heading| escape(heading)).collect()) + "\\midrule\n");
    let entry = |entry: &Entry| {
        let number = escape(&entry.text).replace('-', "$-$");
        if entry.best { format!("\\textbf{{{number}}}") } else { number }
    };
    for row in rows {
        text += &line(
            row.keys
                .iter()
                .map(|key| escape(key))
                .chain(row.entries[columns.clone()].iter().map(entry))
                .collect(),
        );
    }
    text + "\\bottomrule\n\\end{tabular}\n\\end{table}\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn commands_in_a_name_stay_text() {
        assert_eq!(super::escape("[\\input{x}_5% é中"), r"{[}\textbackslash{}input\{x\}\_5\% é{[U+4E2D]}");
    }
}
