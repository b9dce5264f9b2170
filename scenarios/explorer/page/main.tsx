import { type JSX, render } from 'preact';
import { counted, printable } from '../../../metrics/support/text.js';
import type { State, Work } from '../protocol.js';
import { Action } from './form.js';
import { MapPanel } from './map/map-panel.js';
import { Ask } from './panels/ask.js';
import { Change } from './panels/change.js';
import { LoadCharts } from './panels/charts.js';
import { Inspector } from './panels/inspector.js';
import { Play } from './panels/play.js';
import { Steps, undo } from './panels/steps.js';
import { act, download } from './requests.js';
import { attempt, connect, isBusy, isGone, map, notice, select, state, tab, tool, useLook } from './store.js';

const TABS = ['Ask', 'Change', 'Play'] as const;
const GONE =
  'dbnsim has stopped, so nothing here can change. If Ctrl-C stopped it, its terminal says where your steps are.';

function Header({ name, headlines }: State): JSX.Element {
  return (
    <header class="top">
      <h1>
        dbnsim <span>{printable(name)}</span>
      </h1>
      <ul aria-label="The network">
        {headlines.map(({ label, value, isAlarming }) => (
          <li key={label} class={isAlarming ? 'alarm' : ''}>
            <b>{value}</b> {label}
          </li>
        ))}
      </ul>
      <button
        type="button"
        aria-disabled={isGone.value}
        onClick={() => attempt(download('scenario.yaml', `${name}-explored.yaml`))}
      >
        Save scenario
      </button>
      <Action run={() => download('report.html', `${name}-report.html`)}>Save report</Action>
    </header>
  );
}

/** All stay on the page, so that what was typed in one is still there after a look at another. */
function Tabs(): JSX.Element {
  const words = useLook('words', {});
  const show = (name: (typeof TABS)[number]): void => {
    tab.value = name;
    tool.value = 'pan';
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const shift = { ArrowLeft: TABS.length - 1, ArrowRight: 1 }[key];
    if (!shift) return;
    show(TABS[(TABS.indexOf(tab.value) + shift) % TABS.length]);
    document.getElementById(`tab-${tab.value}`)?.focus();
  };
  return (
    <aside class="tabs" aria-label="What to do">
      <div role="tablist" onKeyDown={onKeyDown}>
        {TABS.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            id={`tab-${name}`}
            aria-selected={tab.value === name}
            tabIndex={tab.value === name ? 0 : -1}
            onClick={() => show(name)}
          >
            {name}
          </button>
        ))}
      </div>
      {words &&
        TABS.map((name) => (
          <div key={name} role="tabpanel" aria-labelledby={`tab-${name}`} hidden={tab.value !== name}>
            {{ Ask: <Ask words={words} />, Change: <Change words={words} />, Play: <Play /> }[name]}
          </div>
        ))}
    </aside>
  );
}

function Progress({ title, fraction, messages, canStop }: Work): JSX.Element {
  return (
    <div class="progress">
      <span role="status">{title}</span>
      {fraction === undefined ? (
        <progress key="unknown" aria-label="Progress" />
      ) : (
        <progress aria-label="Progress" value={fraction} />
      )}
      <span class="quiet">{counted(messages, 'message')}</span>
      <button type="button" aria-disabled={!canStop} onClick={() => attempt(act('stop', {}))}>
        Stop
      </button>
    </div>
  );
}

function closeNotice(): void {
  notice.value = undefined;
}

function Page(): JSX.Element {
  const now = state.value;
  if (!now || !map.value) return <p class="empty">{isGone.value ? GONE : 'Loading the network…'}</p>;
  const trouble = isGone.value ? GONE : now.failure && `${now.failure} You can still save the scenario.`;
  document.title = `${printable(now.name)} – dbnsim`;
  return (
    <>
      <Header {...now} />
      {trouble && (
        <p class="banner" role="alert">
          {printable(trouble)}
        </p>
      )}
      <Tabs />
      <main>
        <MapPanel />
        {now.charts && <LoadCharts {...now.charts} />}
        <div class="floating">
          {now.work && !trouble && <Progress {...now.work} />}
          {notice.value && (
            <div class="notice" role="alert">
              {printable(notice.value)}
              <button type="button" onClick={closeNotice}>
                Close
              </button>
            </div>
          )}
        </div>
      </main>
      <aside class="side" aria-label="What there is">
        <Inspector />
        <Steps state={now} />
      </aside>
    </>
  );
}

function onShortcut(event: KeyboardEvent): void {
  const { key, ctrlKey, metaKey, shiftKey, target } = event;
  if (key === 'Escape' && tool.value !== 'pan') tool.value = 'pan';
  else if ((target as HTMLElement).matches('input, textarea, select')) {
    if (key === 'Escape') (target as HTMLElement).blur();
    return;
  } else if (!state.value) return;
  else if (key === 'Escape') select([]);
  else if (key === '/') document.getElementById('find')?.focus();
  else if (key.toLowerCase() === 'z' && (ctrlKey || metaKey) && !isBusy.value) {
    if (shiftKey ? state.value.undone.length > 0 : state.value.steps.length > 1)
      attempt(shiftKey ? act('redo', {}) : undo(state.value));
  } else return;
  event.preventDefault();
}

connect();
addEventListener('keydown', onShortcut);
render(<Page />, document.body);
