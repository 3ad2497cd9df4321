/** The colours and type of both pages, and the look of every picture. It is text, so that a report can hold it. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #faf8f4; --card: #fff; --ink: #25221d; --faint: #6b655a; --line: #e3ded3; --plain: #b5ad9d;
  --orange: #b0530a; --orange-fill: #e8912d; --orange-wash: #fcefdc;
  --blue: #1c6591; --blue-fill: #3f8fbf; --blue-wash: #e4f0f7; --red: #b3261e;
  --behind: var(--page);
  --mono: ui-monospace, "SF Mono", Menlo, "DejaVu Sans Mono", Consolas, monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #171614; --card: #201e1b; --ink: #ebe7df; --faint: #a59e91; --line: #38352f; --plain: #6e685d;
    --orange: #f2ab57; --orange-fill: #d9882b; --orange-wash: #372917;
    --blue: #82bfe4; --blue-fill: #4a97c5; --blue-wash: #1a2b36; --red: #f2938c;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, "Liberation Sans", sans-serif; overflow-wrap: anywhere; }
h2 { font-size: 1.05rem; margin: 1.75rem 0 .6rem; }
h3 { font-size: .95rem; margin: 0; }
p { margin: .6rem 0; }
pre, code { font: 13px/1.6 var(--mono); }
pre { white-space: pre-wrap; }
.unbroken { white-space: nowrap; }
sup { line-height: 0; white-space: nowrap; }
small, figcaption, .faint { color: var(--faint); font-size: .87rem; font-weight: 400; }
figure { margin: 0; }
:focus-visible { outline: 2px solid var(--blue-fill); outline-offset: 2px; }
.notice { padding: .6rem .9rem; border-radius: 8px; background: var(--orange-wash); }
.light { --tone: var(--blue); --fill: var(--blue-fill); --wash: var(--blue-wash); }
.heavy, .marked { --tone: var(--orange); --fill: var(--orange-fill); --wash: var(--orange-wash); }

.figures { display: flex; flex-wrap: wrap; gap: .6rem 2.25rem; margin: 0; }
.figures dt { color: var(--faint); font-size: .87rem; }
.figures dd { margin: 0; font-size: 1.55rem; line-height: 1.25; font-weight: 600; font-variant-numeric: tabular-nums; }
.figures .open dd { color: var(--faint); font-weight: 400; }
@media (max-width: 32rem) {
  .figures { display: grid; grid-template-columns: auto auto; column-gap: 1rem; }
  .figures dd { font-size: 1.3rem; }
}
.figures dd.note { color: var(--orange); font-size: .87rem; font-weight: 400; }
.reasons { margin: .5rem 0 1.25rem; }
.reasons summary { color: var(--faint); font-size: .87rem; cursor: pointer; }
.reasons ul { margin: 0; padding-left: 1.25rem; }

.bars { container-type: inline-size; }
.bars-grid { display: grid; grid-template-columns: max-content minmax(0, 1fr) max-content; column-gap: 1rem; }
.bars section, .bar { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center; }
.bars h3 { grid-column: 1 / -1; margin: .9rem 0 .15rem; color: var(--faint); font-size: .75rem; letter-spacing: .05em; text-transform: uppercase; }
.bars section:first-child h3 { margin-top: .3rem; }
.bar { --fill: var(--plain); }
.bar.accent { --fill: var(--orange-fill); }
.bar.actual { --fill: var(--blue-fill); }
.bar-track { position: relative; height: 1.75rem; }
.bar-track i { position: absolute; inset-block: 0; border-left: 1px solid var(--line); }
.bar-track span { position: absolute; left: 0; top: calc(50% - 6px); height: 12px; min-width: 2px; border-radius: 0 3px 3px 0; }
.bar-fill { background: var(--fill); }
.bar-open { background: repeating-linear-gradient(120deg, var(--fill) 0 2px, transparent 2px 5px); }
.bar-value { display: flex; justify-content: space-between; align-items: baseline; gap: .6rem; font-variant-numeric: tabular-nums; }
.bar-value b { margin-left: auto; font-weight: 600; }
.bar-axis { position: relative; grid-column: 2; height: 1.5rem; margin-top: .3rem; color: var(--faint); font-size: .8rem; }
.bar-axis > span { position: absolute; transform: translateX(-50%); white-space: nowrap; }
.bars figcaption { margin-top: .4rem; }
@container (max-width: 32rem) {
  .bars-grid { grid-template-columns: minmax(0, 1fr) auto; }
  .bar { margin-top: .45rem; }
  .bar-track { order: 1; height: 1rem; }
  .bar-track, .bar-axis { grid-column: 1 / -1; margin-inline: .6rem; }
}

.curve { --fill: var(--plain); --dashes: 2 5; --thick: 2; }
.curve.accent { --fill: var(--orange-fill); --dashes: none; --thick: 2.5; }
.curve.second { --fill: var(--blue-fill); --dashes: none; --thick: 6; }
.curve.third { --fill: var(--ink); --dashes: 7 6; --thick: 1.5; }
.curve polyline { fill: none; stroke: var(--fill); stroke-width: var(--thick); stroke-dasharray: var(--dashes); stroke-linejoin: round; }
.curve.second polyline { opacity: .55; }
.curve polygon { fill: var(--fill); opacity: .15; }
.curve-legend { display: flex; flex-wrap: wrap; gap: .1rem 1.4rem; margin: 0 0 .6rem; padding: 0; list-style: none; }
.curve-legend svg { width: 26px; margin-right: .4rem; vertical-align: middle; }
.curve-legend b { display: inline-block; min-width: 3.2em; font-weight: 600; font-variant-numeric: tabular-nums; }
.curve-plot { position: relative; height: clamp(12rem, 45vw, 17rem); margin: 0 .75rem 1.7rem 2.75rem; }
.curve-plot svg { display: block; width: 100%; height: 100%; }
.curve-plot svg * { vector-effect: non-scaling-stroke; }
.curve-plot line { stroke: var(--line); }
.curve-plot .curve-mark { stroke: var(--ink); }
.curve-plot i { position: absolute; width: 8px; height: 8px; margin: -4px; border-radius: 50%; background: var(--fill); }
.curve-plot span { position: absolute; color: var(--faint); font-size: .8rem; white-space: nowrap; }
.curve-place { top: calc(100% + .25rem); transform: translateX(-50%); }
.curve-value { right: calc(100% + .6rem); transform: translateY(-50%); }

/* The shadows stay and their covers scroll, so a shadow shows only where there is more to see. */
.picture {
  overflow: auto;
  background:
    linear-gradient(to right, var(--behind) 50%, transparent) left / 32px 100% no-repeat local,
    linear-gradient(to left, var(--behind) 50%, transparent) right / 32px 100% no-repeat local,
    linear-gradient(to right, var(--line), transparent) left / 12px 100% no-repeat,
    linear-gradient(to left, var(--line), transparent) right / 12px 100% no-repeat;
}
.picture svg { display: block; width: 100%; margin: 0 auto; }
.picture text { font: 13px var(--mono); fill: var(--ink); text-anchor: middle; dominant-baseline: central; }
.picture .note { font-size: 12px; fill: var(--tone, var(--faint)); }
.link { fill: none; stroke: var(--fill, var(--plain)); stroke-width: 1.5; }
.link.marked { stroke: var(--plain); }
.link.heavy { stroke-width: 3.5; }
.box rect { fill: var(--wash, var(--card)); stroke: var(--fill, var(--plain)); }
.box.current rect { stroke: var(--ink); stroke-width: 2.5; }
.band { fill: none; stroke: hsl(var(--hue) 60% 52% / .26); stroke-width: 18; stroke-linecap: round; }
.comparison { fill: none; stroke: var(--plain); stroke-width: 1.5; stroke-dasharray: 4 4; }
.picture .edge-name { font-size: 12px; }
.variable rect { fill: var(--card); stroke: var(--ink); stroke-width: 1.25; }
.variable.filled rect { fill: var(--tone, var(--ink)); stroke: none; }
.variable.filled text { fill: var(--card); }
.later rect { fill: transparent; stroke-dasharray: 4 3; }
.link.later { opacity: .4; }
.picture a { text-decoration: none; }

.call { padding: .8rem 1rem .4rem; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
.call h3 small { margin-left: .3rem; color: var(--tone, var(--faint)); }
.parts { display: flex; gap: 2px; height: 12px; }
.parts span { min-width: 3px; border-radius: 3px; background: var(--fill); }
.parts-legend { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 1rem; margin-top: .3rem; font-size: .87rem; }
.parts-legend span { color: var(--tone); }
`;
