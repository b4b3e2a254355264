// The blocks of document.py.
#import "style.typ": *
#import "table.typ": data-table

#let section(data) = {
  if data.new_page { pagebreak(weak: true) }
  if data.appendix and data.level == 1 { counter(heading).update(0) }
  let numbering = if data.level < 3 { if data.appendix { "A.1" } else { "1.1" } }
  heading(level: data.level, numbering: numbering, data.text)
}

#let paragraph(data) = if data.style == "notice" {
  notice(data.text)
} else if data.style == "formula" {
  block(width: 100%, above: 0.7em, inset: (x: 10pt, y: 6pt), fill: wash, data.text)
} else {
  block(sticky: data.style == "lead-in", par(data.text))
}

#let chart(data) = block(above: 1.2em, below: 1.4em, breakable: false, sticky: data.with_next, {
  image(bytes(data.svg), format: "svg", width: 100%, alt: data.title)
  v(-0.4em)
  text(size: 9.5pt, labelled("Figure " + str(data.number), data.caption))
})

#let drawn = (
  heading: section,
  paragraph: paragraph,
  bullets: data => list(indent: 2mm, spacing: 0.8em, ..data.items),
  facts: data => block(
    above: 1.1em,
    below: 1.2em,
    breakable: data.items.flatten().map(str.len).sum(default: 0) > 1000,
    facts(data.items),
  ),
  table: data-table,
  figure: chart,
)
