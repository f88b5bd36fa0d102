// The look of a page; reading generated tables, and formatting their numbers.

#let styled(body) = {
  set page(paper: "a4", margin: 2.2cm, numbering: "1")
  set text(size: 10.5pt, lang: "en")
  set par(justify: true, leading: 0.6em, spacing: 1.05em)
  show heading: set block(above: 1.3em, below: 0.75em)
  show figure.caption: set text(size: 9pt)
  show figure: set block(above: 1.2em, below: 1.2em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.where(kind: table): it => {
    show figure.caption: caption => block(sticky: true, caption)
    it
  }
  body
}

#let extended = sys.inputs.at("extensions", default: "yes") == "yes"

#let rows(path) = csv("/" + path, row-type: dictionary)
// The values that a cell of an executed notebook attached to its output, under a name.
#let shown(path, name) = {
  let outputs = json("/" + path).cells.map(cell => cell.at("outputs", default: ())).flatten()
  outputs.map(output => output.at("metadata", default: (:))).find(found => name in found).at(name)
}
#let where(table, ..wanted) = table.filter(row => wanted.named().pairs().all(((k, v)) => row.at(k) == v))
#let one(table, ..wanted) = where(table, ..wanted).at(0, default: (:))
#let column(table, name) = table.map(row => row.at(name)).filter(v => v != "").map(float)

// A value that is missing, as at an infeasible point, prints as a dash.
#let fixed(value, digits) = if value in ("", none) [–] else if float(value).is-infinite() [∞] else {
  let scaled = int(calc.round(calc.abs(float(value)) * calc.pow(10, digits)))
  let text = "0" * calc.max(digits + 1 - str(scaled).len(), 0) + str(scaled)
  let whole = text.slice(0, text.len() - digits)
  let grouped = whole.rev().clusters().chunks(3).map(array.join).join(",").rev()
  (if float(value) < 0 and scaled > 0 { "−" }) + grouped + (if digits > 0 { "." + text.slice(-digits) })
}
#let num(row, name, digits) = fixed(row.at(name, default: none), digits)
#let percent(value, digits) = if value in ("", none) [–] else [#fixed(100 * float(value), digits)%]
#let share(row, name, digits) = percent(row.at(name, default: none), digits)
#let least(table, name) = column(table, name).sorted().at(0, default: none)
#let most(table, name) = column(table, name).sorted().at(-1, default: none)
#let power(value) = if value in (none, 0) [0] else [$10^(#calc.ceil(calc.log(float(value)) - 1e-9))$]
#let words(name) = name.replace("_", " ")

#let span(table, name, digits) = [#fixed(least(table, name), digits) to #fixed(most(table, name), digits)]
#let reaching(row) = if row == (:) [–] else { percent(float(row.runs_reaching) / float(row.runs), 1) }
#let extent(row, name, digits, format: num) = {
  let ends = ("least_", "most_").map(end => format(row, end + name, digits))
  ends.dedup().join[ to ]
}
#let plural(count, one, many) = if count == 1 { one } else { many }
#let listed(items) = items.join(", ", last: " and ")
#let quoted(claims) = listed(claims.map(row => [“#lower(row.paper)”]))

// Turns plain symbols such as "Q_max" into subscripted ones.
#let symbols(body) = {
  show regex("\b\p{L}_\p{L}+\b"): it => {
    let (base, index) = it.text.split("_")
    [#emph(base)#sub(index)]
  }
  body
}

#let listing(columns, align, header, body, size: 8.5pt, inset: 2.6pt) = {
  set text(size: size)
  set par(justify: false)
  symbols(table(
    columns: columns, align: align, stroke: none, inset: (x: 4pt, y: inset),
    table.header(table.hline(), ..header.map(strong), table.hline(stroke: 0.4pt)),
    ..body.flatten(),
    table.hline(),
  ))
}

// `number` is the one in the file's name; Figs. 1 to 9 share theirs with the original.
#let picture(path, caption, width: 100%, placement: auto) = {
  let number = path.match(regex("fig(\d+)_")).captures.first()
  [#figure(image("/" + path, width: width), caption: caption, placement: placement, numbering: _ => number)#label("fig" + number)]
}

// Two figures side by side, which float as one.
#let side-by-side(..figures) = place(auto, float: true, grid(
  columns: (1fr, 1fr), gutter: 10pt,
  ..figures.pos().map(((path, caption)) => picture(path, caption, placement: none)),
))
