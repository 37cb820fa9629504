// The report's style sheet. The page is a document, so it is light on every screen, as it is on paper.

/** Of the text, in pixels: what A4 and Letter leave between their margins. */
export const PAGE_WIDTH = 700;

export const PAGE_STYLES = `
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
html { background: #eef1f4; color: #1f2933; font: 14px/1.5 system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; }
body { max-width: ${PAGE_WIDTH + 112}px; margin: 24px auto; padding: 48px 56px; background: #fff; box-shadow: 0 1px 4px #0002; }
h1, h2, h3 { line-height: 1.25; break-after: avoid; overflow-wrap: anywhere; }
h1 { margin: 0 0 12px; font-size: 28px; }
h2 { margin: 44px 0 12px; padding-bottom: 6px; border-bottom: 2px solid; font-size: 19px; }
h3 { margin: 28px 0 4px; font-size: 15px; }
p, ul { margin: 6px 0; overflow-wrap: anywhere; }
a { color: #0065a0; text-decoration: none; }
a:hover { text-decoration: underline; }
code, pre { font-family: ui-monospace, Menlo, Consolas, monospace; font-size: 0.88em; }
pre { margin: 8px 0; padding: 8px 12px; background: #f4f6f8; font-size: 11px; white-space: pre-wrap; overflow-wrap: anywhere; break-inside: avoid; }
pre.error { border-left: 3px solid #b3261e; }
pre.warning { border-left: 3px solid #e69f00; }
nav, .status { display: flex; flex-wrap: wrap; gap: 2px 20px; margin-top: 14px; }
nav.outputs { gap: 2px 14px; font-size: 12px; }
.note, .unit, .comment, .status { color: #5f6b78; }
.note { font-size: 12px; }
.unit { font-weight: 400; }
.single { font-size: 20px; }
.good { color: #0a7550; font-weight: 600; }
.bad { color: #b3261e; font-weight: 600; }
.swatch { display: inline-block; width: 11px; height: 11px; margin-right: 8px; border-radius: 2px; }
.output { margin-top: 36px; }
.together, figure, tr { break-inside: avoid; }
figure { margin: 12px 0 0; }
.save { display: block; width: fit-content; margin-left: auto; font-size: 11px; }
.scroll { margin-top: 10px; overflow-x: auto; }
.figures tbody, .output:not(:has(tbody + tbody, .scroll + .scroll, tr:nth-child(12))) { break-inside: avoid; }
table { border-collapse: collapse; font-size: 12px; }
th, td { padding: 2px 5px; text-align: left; vertical-align: top; }
thead th { border-bottom: 1px solid #1f2933; vertical-align: bottom; font-weight: 600; }
.figures { min-width: 50%; border-bottom: 1px solid #cfd6dd; font-size: 11px; font-variant-numeric: tabular-nums; }
.wide { width: 100%; }
.figures tbody th { font-weight: 400; overflow-wrap: break-word; max-width: 230px; }
.figures td, .figure { text-align: right; }
.figures td { white-space: nowrap; }
.figures tbody tr:nth-child(even) { background: #f6f8fa; }
.figures tbody + tbody { border-top: 1px solid #cfd6dd; }
.plain { width: 100%; margin-top: 10px; }
.plain td { padding: 4px 5px; border-bottom: 1px solid #e3e8ec; overflow-wrap: anywhere; }
.plain p { margin: 0; }
.parameters { table-layout: fixed; }
.parameters th:first-child { width: 32%; }
.parameters th:nth-child(2):not(:last-child) { width: 25%; }
.checks td:last-child { width: 32%; }
.files code { color: #5f6b78; font-size: 10px; }
@media screen and (max-width: 760px) { body { margin: 0; padding: 20px 16px; } }
@page { margin: 16mm 12mm; @bottom-right { content: counter(page) " / " counter(pages); font: 9pt sans-serif; color: #5f6b78; } }
@media print {
  html { background: none; }
  body { max-width: ${PAGE_WIDTH}px; margin: 0 auto; padding: 0; box-shadow: none; }
  nav, .save { display: none; }
  a { color: inherit; }
  .scroll { overflow: visible; }
}
`;
