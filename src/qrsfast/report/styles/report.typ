// Sets the blocks of document.py, which pdf.py hands over as JSON. report.css is its twin for HTML.
#let report = json(bytes(sys.inputs.report))
#let ink = rgb("#1c2430")
#let grey = rgb("#596475")
#let grounds = (alert: rgb("#fff5e2"), danger: rgb("#fdf0f0"), signed: rgb("#eef7f0"), finding: none)

#set document(title: report.title + ": " + report.name, date: datetime.today())
#set text(font: "DejaVu Sans", size: 8pt, fill: ink, lang: "en", hyphenate: false)
#set par(leading: 0.55em, spacing: 2mm)
#set page(
  paper: "a4",
  margin: (x: 15mm, y: 14mm),
  header: text(7pt, grey, report.title + ": " + report.name),
  footer: context text(7pt, grey)[#report.foot #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show heading: it => block(above: 4.5mm, below: 2mm, sticky: true, text(10pt, it.body))

#let runs(parts) = for (words, style, colour) in parts {
  let fill = if colour != "" { rgb(colour) } else if style == "faint" { grey } else { ink }
  if style == "key" {
    box(width: 0.7em, height: 0.7em, radius: 1pt, fill: fill)
    h(0.4em)
  } else {
    text(fill: fill, weight: if style == "strong" { "bold" } else { "regular" }, words)
  }
}

#let paragraph(it) = if it.style in grounds {
  let bar = 0.9mm + rgb(it.colour)
  let inset = (x: 2.5mm, y: 1.2mm)
  block(width: 100%, spacing: 1.2mm, inset: inset, fill: grounds.at(it.style), stroke: (left: bar), runs(it.text))
} else if it.style == "note" {
  par(text(7pt, runs(it.text.map(((words, style, colour)) => (words, if style == "" { "faint" } else { style }, colour)))))
} else {
  par(runs(it.text))
}

#let cards(it) = block(above: 3mm, below: 3mm, grid(
  columns: (1fr,) * 5,
  inset: 2mm,
  fill: (x, y) => if 5 * y + x < it.cards.len() { rgb("#f2f5f8") },
  stroke: 1.4mm + white,
  ..it.cards.map(((title, value, detail)) => {
    text(6.8pt, grey, title)
    linebreak()
    text(10pt, weight: "bold", value)
    linebreak()
    text(6.8pt, grey, detail)
  }),
))

#let rows(it) = {
  let sides = it.align.clusters()
  let wide = sides.rev().position(side => side == "l")
  let widths = sides.map(side => auto)
  widths.at(sides.len() - 1 - wide) = 1fr
  set text(if sides.len() > 8 { 6.5pt } else { 7.3pt })
  block(above: 2.5mm, below: 2.5mm, table(
    columns: widths,
    align: (x, y) => if sides.at(x) == "l" { left } else { right } + if y == 0 { bottom } else { top },
    inset: (x: 1.5mm, y: 1.1mm),
    stroke: (x, y) => (bottom: 0.2mm + rgb(if y == 0 and it.head != () { "#8892a0" } else { "#e6e9ee" })),
    table.header(..it.head.map(title => text(weight: "bold", title))),
    ..it.rows.map(row => row.map(runs)).flatten(),
  ))
}

#let blocks(items) = for it in items {
  if it.is == "Heading" {
    heading[#it.text #h(0.4em) #text(7pt, grey, weight: "regular", it.aside)]
  } else if it.is == "Paragraph" {
    paragraph(it)
  } else if it.is == "Cards" {
    cards(it)
  } else if it.is == "Table" {
    rows(it)
  } else if it.is == "Drawing" {
    block(spacing: 1mm, image(bytes(it.svg), format: "svg", width: it.width_mm * 1mm, alt: it.label))
  } else if it.is == "Together" {
    block(above: 3mm, width: 100%, breakable: false, blocks(it.blocks))
  } else if it.is == "Grid" {
    let cells = it.cells.map(blocks)
    block(above: 3mm, breakable: false, grid(columns: (1fr,) * it.columns, gutter: 4mm, ..cells))
  }
}

#for (number, part) in report.parts.enumerate() {
  page(flipped: part.landscape, {
    if number == 0 { block(below: 2.5mm, text(15pt)[#text(grey, report.title) #strong(report.name)]) }
    blocks(part.blocks)
  })
}
