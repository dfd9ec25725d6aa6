//! One self-contained HTML page: no scripts, and nothing fetched from elsewhere.

use super::text::escape;
use super::{HeatMap, Plot, Table};

const STYLE: &str = "\
body{font:15px/1.5 system-ui,Helvetica,Arial,sans-serif;color:#222;background:#fff;max-width:1180px;\
margin:0 auto;padding:12px 20px 40px;overflow-wrap:anywhere}\
h1{font-size:25px;margin:.6em 0 .3em}h2{font-size:19px;margin:1.6em 0 .5em;border-bottom:1px solid #ddd}\
h3{font-size:16px;margin:1.3em 0 .4em}p{max-width:58em;margin:.5em 0}\
nav{display:flex;flex-wrap:wrap;gap:0 18px}a{color:#0064a0}\
.warning{background:#fff6e0;border-left:4px solid #e69f00;padding:6px 12px}\
pre{background:#f5f5f5;padding:10px 12px;overflow-x:auto;font-size:13px}\
.plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(460px,100%),1fr));gap:22px 26px;margin:14px 0}\
figure{margin:0;max-width:640px;break-inside:avoid}figure>svg{width:100%;height:auto;display:block}\
figcaption{font-size:13px;color:#555;padding:0 3% 0 11.5%}figure svg svg path:hover{filter:drop-shadow(0 0 2px #888)}\
.table{overflow:auto;max-height:80vh;margin:12px 0}\
table{border-collapse:collapse;font-size:13.5px;font-variant-numeric:tabular-nums;overflow-wrap:normal}\
th,td{padding:3px 11px;text-align:right;white-space:nowrap}.text{text-align:left;white-space:normal}\
th{position:sticky;top:0;background:#e9eef2}tbody tr:nth-child(even){background:#f7f8f9}\
ul{max-width:58em;margin:.4em 0;padding-left:1.4em}\
.map{overflow-x:auto}.map table{width:100%}.map caption{font-weight:bold}\
.map th{position:static;font-weight:normal;font-size:12px}\
.map th,.map td{text-align:center;padding:4px 5px;border:1px solid #fff}.map figcaption{padding:4px 0}\
summary{cursor:pointer;color:#0064a0}footer{margin-top:3em;font-size:13px;color:#666}";

/// A page, built from top to bottom. All text given to it is escaped.
pub struct Page {
    title: String,
    headings: Vec<String>,
    body: String,
}

impl Page {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), headings: Vec::new(), body: String::new() }
    }

    /// Starts a section, which the list of contents links to.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.headings.push(escape(text));
        self.push(format!("<h2 id=\"s{}\">{}</h2>", self.headings.len(), escape(text)))
    }

    pub fn subheading(&mut self, text: &str) -> &mut Self {
        self.push(format!("<h3>{}</h3>", escape(text)))
    }

    /// A paragraph.
    pub fn note(&mut self, text: &str) -> &mut Self {
        self.push(format!("<p>{}</p>", escape(text)))
    }

    /// A paragraph that the reader must not miss.
    pub fn warning(&mut self, text: &str) -> &mut Self {
        self.push(format!("<p class=\"warning\">{}</p>", escape(text)))
    }

    /// A bulleted list.
    pub fn list(&mut self, items: &[String]) -> &mut Self {
        let items: String = items.iter().map(|item| format!("<li>{}</li>\n", escape(item))).collect();
        self.push(format!("<ul>\n{items}</ul>"))
    }

    /// Preformatted lines, such as a card or a command.
    pub fn code(&mut self, text: &str) -> &mut Self {
        self.push(format!("<pre>{}</pre>", text.lines().map(escape).collect::<Vec<_>>().join("\n")))
    }

    pub fn table(&mut self, table: &Table) -> &mut Self {
        self.push(format!("<div class=\"table\">{}</div>", table.html()))
    }

    /// A grid of plots with their captions, as many across as fit.
    pub fn plots<'a>(&mut self, plots: impl IntoIterator<Item = &'a Plot>) -> &mut Self {
        let figure = |plot: &Plot| {
            format!("<figure>{}<figcaption>{}</figcaption></figure>\n", plot.svg(), escape(&plot.caption))
        };
        self.push(format!(
            "<div class=\"plots\">\n{}</div>",
            plots.into_iter().map(figure).collect::<String>()
        ))
    }

    /// A grid of heat maps, as many across as fit.
    pub fn maps(&mut self, maps: &[HeatMap]) -> &mut Self {
        self.push(format!(
            "<div class=\"plots\">\n{}</div>",
            maps.iter().map(HeatMap::html).collect::<String>()
        ))
    }

    /// Content that stays folded away until the reader clicks on `summary`.
    pub fn folded(&mut self, summary: &str, content: impl FnOnce(&mut Self)) -> &mut Self {
        self.push(format!("<details><summary>{}</summary>", escape(summary)));
        content(self);
        self.push("</details>".into())
    }

    /// One of `count` parts of a kind, which are folded away if they are many.
    pub fn one_of(&mut self, count: usize, title: &str, content: impl FnOnce(&mut Self)) {
        const SHOWN_UNFOLDED: usize = 4;
        if count > SHOWN_UNFOLDED {
            self.folded(title, content);
        } else {
            content(self.subheading(title));
        }
    }

    pub fn html(&self) -> String {
        let link = |(index, text): (usize, &String)| format!("<a href=\"#s{}\">{text}</a>", index + 1);
        let links: String = self.headings.iter().enumerate().map(link).collect();
        let contents = if self.headings.len() > 2 { format!("<nav>{links}</nav>\n") } else { String::new() };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n\
             <title>{title}</title>\n<style>{STYLE}</style></head>\n<body><h1>{title}</h1>\n\
             {contents}{body}<footer>Made by acmos {version}</footer></body></html>\n",
            title = escape(&self.title),
            body = self.body,
            version = env!("CARGO_PKG_VERSION"),
        )
    }

    fn push(&mut self, html: String) -> &mut Self {
        self.body += &html;
        self.body.push('\n');
        self
    }
}
