export const STYLES = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --ink: #1a2130; --soft: #5d6879; --line: #e2e6ec;
  --accent: #3556d4; --hit: #17966b; --stale: #4aa3d8; --miss: #e6a028; --bypass: #98a2b3;
  --bad: #c2313c;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151c; --card: #1a202b; --ink: #e6eaf1; --soft: #9aa5b6; --line: #2c3544;
    --accent: #8ca3ff; --hit: #34c08e; --bypass: #6b778a; --bad: #ff8a91;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1160px; margin: 0 auto; padding: 24px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere;
}
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 4px 16px; margin-bottom: 16px; }
h1 { margin: 0; font-size: 21px; }
h2 { margin: 0; font-size: 16px; }
p { margin: 0; }
a { color: var(--accent); }
pre { margin: 0; font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap; }
code { font: 12.5px ui-monospace, monospace; overflow-wrap: anywhere; }
section, .tile, .notice { border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
section { margin: 14px 0; padding: 14px 18px; overflow-x: auto; }
section header { margin-bottom: 6px; }
.soft, .tile span, thead th, .legend { color: var(--soft); }
.notice { margin-bottom: 14px; padding: 10px 18px; border-color: var(--accent); }
.notice.bad, section.bad { border-color: var(--bad); }
.bad h2 { color: var(--bad); }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(190px, 1fr)); gap: 14px; }
.tile { display: grid; gap: 4px; align-content: start; padding: 14px 18px; }
.tile strong { font-size: 26px; line-height: 1.2; }
.legend { display: flex; gap: 14px; margin-left: auto; font-size: 12px; }
.legend span::before { content: '\\25A0  '; color: var(--fill); }
.hit { --fill: var(--hit); }
.stale { --fill: var(--stale); }
.miss { --fill: var(--miss); }
.bypass { --fill: var(--bypass); }
.share { --fill: var(--accent); }
rect { fill: var(--fill); }
svg { display: block; }
.bar { width: 100%; min-width: 70px; height: 6px; border-radius: 3px; background: var(--line); }
.traffic { width: 130px; height: 28px; margin-left: auto; border-bottom: 1px solid var(--line); }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 7px 0 7px 18px; text-align: right; white-space: nowrap; }
tr > :first-child { padding-left: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
th:first-child { width: 30%; min-width: 140px; }
thead th { font-size: 12px; font-weight: 500; }
tbody { border-top: 1px solid var(--line); }
tbody th { font-weight: 600; }
.wraps { white-space: normal; }
.advice { margin-bottom: 8px; padding-left: 10px; border-left: 3px solid var(--accent); }
.notes td { padding-top: 0; }
ul { display: grid; gap: 5px; margin: 0; padding: 0; list-style: none; }
li { display: grid; grid-template-columns: 130px minmax(0, 1fr); gap: 10px; font-size: 13px; }
.kind { color: var(--soft); overflow-wrap: anywhere; }
.cause, .paste { padding: 1px 6px; border-radius: 4px; background: var(--page); }
.paste { color: var(--accent); user-select: all; }
.forms { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(290px, 100%), 1fr)); gap: 14px; }
form { display: flex; gap: 6px; justify-content: flex-end; align-items: end; }
header form { flex: 0 1 360px; margin-left: auto; }
label { display: grid; flex: 1; gap: 2px; color: var(--soft); font-size: 12px; }
input, button {
  padding: 5px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--page);
  color: var(--ink); font: 13px system-ui, sans-serif;
}
label input { width: 100%; }
button { white-space: nowrap; color: var(--accent); cursor: pointer; }
button:hover { border-color: var(--accent); }
@media (max-width: 960px) {
  body { padding: 12px; }
  section, .tile, .notice { padding: 12px; }
  .tiles { grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
  .legend { margin-left: 0; }
  header form { flex-grow: 1; }
  table, tbody, .notes, .notes td { display: block; }
  thead, td:empty { display: none; }
  tbody { padding: 10px 0; }
  tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(90px, 1fr)); gap: 6px 12px; }
  th, td { padding: 0; text-align: left; white-space: normal; }
  th:first-child { grid-column: 1 / -1; width: auto; min-width: 0; }
  td::before { content: attr(data-heading); display: block; color: var(--soft); font-size: 12px; }
  td form { justify-content: flex-start; }
  .traffic { width: 100%; }
  .notes { margin-top: 8px; }
  li { grid-template-columns: minmax(0, 1fr); gap: 0; }
  /* Under 16px, iOS zooms in on a field, which pushes its button off the screen. */
  input, button { min-height: 40px; font-size: 16px; }
}
`;
