import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { MapView } from '../../protocol.js';
import { Field, Form, numberIn, useTexts } from '../form.js';
import { act } from '../requests.js';
import { map, selection, state } from '../store.js';
import { attachFor, linksToGateways, rangeLabel, roamersAmong, usualRange } from './movement.js';

const SHOW_SECONDS = 12;
/** Without a selection, so many nodes move. */
const MOVERS = 30;
/** Failures come so often in a load, and each lasts for two such rounds. */
const CHURN_ROUNDS = 10;

function useSwitch(label: string, first: boolean): [boolean, (inside?: ComponentChildren) => JSX.Element] {
  const [isOn, setOn] = useState(first);
  return [
    isOn,
    (inside) => (
      <>
        <label class="switch">
          <input type="checkbox" checked={isOn} onChange={() => setOn(!isOn)} />
          {label}
        </label>
        {isOn && inside && <div class="row">{inside}</div>}
      </>
    ),
  ];
}

function churnOver(unit: string, length: ReturnType<typeof numberIn>, fraction: string): object {
  const round = typeof length === 'number' ? length / CHURN_ROUNDS : 1;
  const rounds = (count: number): object => ({ [unit]: unit === 'ticks' ? Math.ceil(count * round) : count * round });
  return { churn: { [unit]: length, fraction: numberIn(fraction), every: rounds(1), down: rounds(2) } };
}

export function Play(): JSX.Element {
  const shown = map.value as MapView;
  const isPhysical = state.peek()?.isPhysical;
  const [range] = useState(() => usualRange(shown));
  const [texts, bind] = useTexts({
    perSecond: '20',
    seconds: '60',
    count: '2000',
    overTicks: '2000',
    fraction: '0.02',
    speed: '14',
    within: range,
  });
  const [hasChurn, churnSwitch] = useSwitch('Nodes fail and return', false);
  const roamers = roamersAmong(shown, selection.value);
  const chosen = `The selected ${linksToGateways(shown, roamers) ? 'devices' : 'nodes'} roam`;
  const [hasMovers, moversSwitch] = useSwitch(roamers.length > 0 ? chosen : `${MOVERS} nodes roam`, false);
  const [isSlow, slowSwitch] = useSwitch(`Take at least ${SHOW_SECONDS} s, to watch it`, true);
  const send = (): Promise<void> => {
    const [unit, length] = isPhysical ? ['seconds', numberIn(texts.seconds)] : ['ticks', numberIn(texts.overTicks)];
    const query = isPhysical
      ? { perSecond: numberIn(texts.perSecond) ?? '', seconds: length ?? '' }
      : { count: numberIn(texts.count), overTicks: length ?? '' };
    const movers =
      roamers.length > 0
        ? { nodes: roamers.map((node): string => shown.names[node]) }
        : { ...(shown.tiers && { tier: 'device' }), count: Math.min(MOVERS, shown.names.length) };
    const attach = attachFor(shown, roamers, texts.within);
    const beside = [
      ...(hasChurn ? [churnOver(unit, length, texts.fraction)] : []),
      ...(hasMovers ? [{ move: { ...movers, speed: numberIn(texts.speed), seconds: length, attach } }] : []),
    ];
    const step = beside.length > 0 ? { together: [{ query }, ...beside] } : { query };
    return act('step', { step, showSeconds: isSlow ? SHOW_SECONDS : 0 });
  };
  return (
    <Form label="Play" isMain send={send}>
      <p class="quiet">Nodes ask random queries, while charts grow below the map.</p>
      <div class="row">
        {isPhysical ? (
          <Field label="Queries a second" {...bind('perSecond')} />
        ) : (
          <Field label="Queries" {...bind('count')} />
        )}
        {isPhysical ? (
          <Field label="For seconds" {...bind('seconds')} />
        ) : (
          <Field label="Over ticks" {...bind('overTicks')} />
        )}
      </div>
      {churnSwitch(<Field label={`Share that fails in each of ${CHURN_ROUNDS} rounds`} {...bind('fraction')} />)}
      {isPhysical &&
        shown.kind !== 'tree' &&
        moversSwitch(
          <>
            <Field label={shown.kind === 'geographic' ? 'Speed, m/s' : 'Speed, a second'} {...bind('speed')} />
            <Field label={rangeLabel(shown)} {...bind('within')} />
          </>,
        )}
      {slowSwitch()}
    </Form>
  );
}
