/** The panel brings its own style sheet, so that an app imports no CSS. */
import { onMounted, onScopeDispose } from 'vue'

const DARK = `
  --fpk-page: #18181b; --fpk-card: #27272a; --fpk-line: #3f3f46; --fpk-text: #f4f4f5; --fpk-muted: #b4b4bc;
  --fpk-accent: #a5b4fc; --fpk-good: #86efac; --fpk-bad: #fca5a5; --fpk-busy: #fcd34d;
  color-scheme: dark;`

// The doubled class and `all: revert` keep the app's own rules, such as a CSS reset, out of the panel.
const STYLES = `
.fpk-devtools.fpk-devtools {
  --fpk-page: #f4f4f5; --fpk-card: #fff; --fpk-line: #dcdce1; --fpk-text: #18181b; --fpk-muted: #52525b;
  --fpk-accent: #4338ca; --fpk-good: #166534; --fpk-bad: #b91c1c; --fpk-busy: #854d0e;
  color-scheme: light;
  color: var(--fpk-text);
  font: 13px/1.5 system-ui, sans-serif;
  letter-spacing: normal;
  text-align: start;

  @media (prefers-color-scheme: dark) { ${DARK} }
  .dark & { ${DARK} }

  * { all: revert; box-sizing: border-box; }
  p, ol { margin: 0; padding: 0; list-style: none; }
  b { font-weight: 600; }
  code { display: block; color: var(--fpk-muted); font: 12px/1.5 ui-monospace, monospace; }
  summary, button { cursor: pointer; }
  :focus-visible { outline: 2px solid var(--fpk-accent); outline-offset: -2px; }
  ::placeholder { color: var(--fpk-muted); opacity: 1; }
  button, input {
    padding: 4px 10px; border: 1px solid var(--fpk-line); border-radius: 6px;
    background: var(--fpk-card); color: inherit; font: inherit;
  }
  button:hover { color: var(--fpk-accent); }

  .fpk-opener { padding: 6px 14px; border-radius: 16px; color: var(--fpk-accent); font-weight: 600; }
  .fpk-panel {
    display: flex; flex-direction: column; height: 440px; overflow: hidden;
    border: 1px solid var(--fpk-line); border-radius: 10px; background: var(--fpk-page);
  }
  &.fpk-floating {
    position: fixed; inset: auto 12px 12px auto; z-index: 2147483000;
    > * { box-shadow: 0 6px 24px #0004; }
    .fpk-panel { width: min(720px, 100vw - 24px); height: min(480px, 70vh); }
    @media print { display: none; }
  }

  .fpk-toolbar {
    display: flex; flex-wrap: wrap; align-items: center; gap: 0 16px; padding: 0 8px;
    border-bottom: 1px solid var(--fpk-line); background: var(--fpk-card);
  }
  .fpk-tools { display: flex; flex: 1 1 260px; gap: 6px; padding: 6px 0; white-space: nowrap; }
  .fpk-tools input { flex: 1; width: 0; }
  [role='tab'] {
    padding: 10px 10px 8px; border: 0; border-bottom: 2px solid transparent; border-radius: 0;
    color: var(--fpk-muted); font-weight: 600;
  }
  [aria-selected='true'] { border-color: currentColor; color: var(--fpk-accent); }
  [role='tabpanel'] { flex: 1; padding: 0 8px 8px; overflow: auto; overflow-wrap: anywhere; }
  [role='tabpanel'] > details { margin-top: 8px; }

  .fpk-card {
    margin-top: 8px; padding: 8px 12px;
    border: 1px solid var(--fpk-line); border-radius: 8px; background: var(--fpk-card);
  }
  .fpk-card ol { margin-top: 6px; border-top: 1px solid var(--fpk-line); }
  .fpk-line { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 8px; }
  .fpk-entry { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 12px; padding: 5px 0; }
  .fpk-entry + .fpk-entry, .fpk-record + .fpk-record { border-top: 1px solid var(--fpk-line); }
  .fpk-muted { color: var(--fpk-muted); font-variant-numeric: tabular-nums; }
  .fpk-error { color: var(--fpk-bad); }
  .fpk-effect::before { content: '↳ ' / ''; color: var(--fpk-accent); }
  .fpk-note { padding: 16px; color: var(--fpk-muted); text-align: center; }
  .fpk-badge {
    padding: 1px 7px; border-radius: 10px; background: color-mix(in srgb, currentColor 12%, transparent);
    color: var(--fpk-muted); font-size: 11px; font-weight: 600; white-space: nowrap;
  }
  [data-tone='good'] { color: var(--fpk-good); }
  [data-tone='bad'] { color: var(--fpk-bad); }
  [data-tone='busy'], [data-layer='pending'] { color: var(--fpk-busy); }
  [data-tone='accent'], [data-layer='unsaved'], [data-layer='input'] { color: var(--fpk-accent); }

  .fpk-record > summary { padding: 4px 0; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .fpk-record > summary code { display: inline; margin-left: 4px; }
  table { width: 100%; margin-bottom: 8px; border-collapse: collapse; table-layout: fixed; font: inherit; }
  th, td { padding: 2px 8px; text-align: start; vertical-align: baseline; }
  th { color: var(--fpk-muted); font-weight: 400; }
  thead th { background: var(--fpk-page); font-weight: 600; }
  thead th:first-child { width: 22%; }
  td code { color: inherit; }
}`

export function useStyles(): void {
  let sheet: HTMLStyleElement | undefined
  onMounted(() => {
    sheet = document.head.appendChild(document.createElement('style'))
    sheet.textContent = STYLES
  })
  onScopeDispose(() => sheet?.remove())
}
