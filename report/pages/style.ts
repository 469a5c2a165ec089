/** The style of every page. */

/** Below some width, each row of a table becomes a block of values with their labels. */
function stacked(table: string, width: number): string {
  return `
@media screen and (max-width: ${width}px) {
  ${table}, ${table} tbody { display: block; }
  ${table} tr { display: flex; flex-wrap: wrap; gap: 0 1.2em; padding: 0.4em 0; border-top: 1px solid #ddd; }
  ${table} tr:has(th), ${table} td:empty { display: none; }
  ${table} td { padding: 0; flex: 0 0 auto; min-width: 11em; max-width: 100%; }
  ${table} td[data-label]::before { content: attr(data-label); display: block; color: #555; font-size: 0.85em; }
  ${table} td:first-child { width: 100%; font-weight: bold; }
  ${table} td[data-label]:first-child::before { display: inline; margin-right: 0.5em; font-weight: normal; }
  ${table} td:not([data-label]) { width: 100%; color: #555; }
}`;
}

/** Where room is short, a value or a note that does not fit beside its label goes under it, whole. */
function flowing(table: string): string {
  return `
${table}, ${table} tbody { display: block; }
${table} tr { display: flex; flex-wrap: wrap; align-items: baseline; column-gap: 1em; padding: 2px 0 2px 1em; }
${table} td { padding: 0; }
${table} td:first-child { min-width: 10em; margin-left: -1em; }
${table} td:nth-child(3) { font-size: 0.9em; }`;
}

export const STYLE: string = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1100px; margin: 1.2em auto; padding: 0 1em; overflow-wrap: break-word; }
h1 { font-size: 1.5em; margin: 0 0 0.2em; }
h2 { font-size: 1.2em; margin: 1.6em 0 0.5em; border-bottom: 1px solid #ccc; }
h3 { font-size: 1em; margin: 1.2em 0 0.3em; }
h2 small, h3 small { font-size: 13.5px; font-weight: normal; color: #555; }
p { margin: 0.4em 0; }
a { color: #005a8e; }
footer { margin-top: 2em; }
footer, .aside { color: #555; font-size: 0.9em; }
.number { white-space: nowrap; }
.long { overflow-wrap: anywhere; }
table { border-collapse: collapse; margin: 0.6em 0; font-variant-numeric: tabular-nums; }
td, th { padding: 2px 1.4em 2px 0; text-align: left; vertical-align: top; }
td:last-child, th:last-child { padding-right: 0; }
th { border-bottom: 1px solid #888; }
.pairs td:nth-child(3), td small { color: #555; }
td small { display: block; font-size: 0.9em; }
.opening, .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); gap: 1.5em 2.5em; }
.opening > *, .figures > * { min-width: 0; }
.opening h2 { margin-top: 0.8em; }
.opening h3 { margin: 0.6em 0 0; }
.opening table { margin: 0.1em 0; }${flowing(".opening .pairs")}
.opening figure, .figures { margin-top: 1em; }
.warnings, .notes, .banner { margin: 0.5em 0; padding: 0.6em 1em 0.6em 2em; border-left: 4px solid #999; background: #f2f5f8; }
.warnings { background: #fff4dc; border-color: #e69f00; }
.banner { padding-left: 1em; }
details { border-bottom: 1px solid #ddd; }
details[open] { padding-bottom: 1em; }
summary { cursor: pointer; padding: 0.5em 0; font-weight: bold; }
summary small { font-size: 0.9em; font-weight: normal; color: #555; }
figure { margin: 0; position: relative; break-inside: avoid; }
figure > svg { display: block; width: 100%; max-width: 560px; height: auto; }
figcaption { margin-top: 0.3em; color: #444; font-size: 0.9em; }
.reading, .ring { position: absolute; pointer-events: none; box-sizing: border-box; }
.reading { z-index: 1; width: max-content; max-width: 100%; padding: 0.2em 0.6em; background: #fff; border: 1px solid #888; font-size: 13px; white-space: pre-line; }
.ring { width: 14px; height: 14px; margin: -7px; border: 2px solid #000; border-radius: 50%; }
@media screen and (max-width: 600px) {
  body { font-size: 14px; padding: 0 0.8em; }
  td, th { padding-right: 0.8em; }
  ${flowing(".pairs")}
}${stacked(".wide", 760)}${stacked(".widest", 1140)}
@media print {
  body { font-size: 9pt; margin: 0; }
  h2 small, h3 small { font-size: 8pt; }
  button, .reading, .ring { display: none; }
  h2, h3, summary { break-after: avoid; }
  tr, li { break-inside: avoid; }
  .opening, .figures { grid-template-columns: 1fr 1fr; }
  .widest { font-size: 7pt; }
  summary { list-style: none; }
  details:not([open]) > summary::after { content: " (folded; open it to print it)"; font-weight: normal; color: #555; }
}`;
