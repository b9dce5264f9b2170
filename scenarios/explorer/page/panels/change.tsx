import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../../../../metrics/support/text.js';
import type { MapView, Words } from '../../protocol.js';
import { Action, Field, Form, numberIn, useTexts } from '../form.js';
import { ToolButton } from '../map/map-panel.js';
import { act, look, Refused, takeStep } from '../requests.js';
import { destination, map, nameOf, selectedNames, selection } from '../store.js';
import { attachFor, linksToGateways, rangeLabel, usualRange } from './movement.js';
import { TermFields } from './terms.js';

const ON_SELECTION = {
  crash: 'Crash',
  restart: 'Restart',
  cut: 'Cut links',
  mend: 'Mend links',
  partition: 'Partition',
};
const ON_ALL = { restart: 'Restart all', mend: 'Mend all', heal: 'Heal partitions', reestablish: 'Reestablish' };

function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details>
      <summary>{title}</summary>
      {children}
    </details>
  );
}

function Move(): JSX.Element {
  const shown = map.value as MapView;
  const [first] = useState(() => usualRange(shown));
  const [{ within }, bind] = useTexts({ within: first });
  const keys =
    shown.kind === 'geographic' ? ({ y: 'latitude', x: 'longitude' } as const) : ({ x: 'x', y: 'y' } as const);
  const parts = Object.keys(keys) as ('x' | 'y')[];
  const send = (): Promise<void> => {
    const to = Object.fromEntries(parts.map((part) => [keys[part], numberIn(destination.value[part])]));
    return takeStep({ move: { nodes: selectedNames.value, to, attach: attachFor(shown, selection.value, within) } });
  };
  const set = (part: 'x' | 'y', text: string): void => {
    destination.value = { ...destination.value, [part]: text };
  };
  return (
    <Form label="Move" isOff={selection.value.length === 0} send={send}>
      <div class="row">
        {parts.map((part) => (
          <Field
            key={part}
            label={`To ${keys[part]}`}
            name={`to.${keys[part]}`}
            value={destination.value[part]}
            onChange={(text) => set(part, text)}
          />
        ))}
        <Field label={rangeLabel(shown)} {...bind('within')} />
      </div>
      <p class="quiet">
        Links beyond the range break, and the nearest {linksToGateways(shown, selection.value) ? 'gateway' : 'node'} is
        linked. With no range, links stay.
      </p>
      <ToolButton name="destination">Point on the map</ToolButton>
    </Form>
  );
}

function Update({ words }: { words: Words }): JSX.Element {
  const [term, setTerm] = useState({ attribute: '', keyword: '' });
  const send = async (): Promise<void> => {
    const streams = await look('streams', { nodes: selection.value });
    if (streams.length === 0) throw new Refused({ message: 'The selected nodes have no streams.' });
    return takeStep({ update: { streams, values: { [term.attribute]: term.keyword } } });
  };
  return (
    <Form label="Update" isOff={selection.value.length === 0} send={send}>
      <TermFields term={term} words={words} within="values" onChange={setTerm} />
    </Form>
  );
}

function Grow(): JSX.Element {
  const [{ nodes, streams }, bind] = useTexts({ nodes: '20', streams: '0' });
  return (
    <Form label="Grow" send={() => takeStep({ grow: { nodes: numberIn(nodes), streams: numberIn(streams) } })}>
      <div class="row">
        <Field label="New nodes" {...bind('nodes')} />
        <Field label="New streams" {...bind('streams')} />
      </div>
    </Form>
  );
}

function Typed(): JSX.Element {
  const [yaml, setYaml] = useState('');
  return (
    <Form label="Run the step" send={() => act('typed', { yaml })}>
      <Field
        label="Any step, in YAML"
        name="*"
        isLong
        value={yaml}
        placeholder="loss: { probability: 0.05 }"
        onChange={setYaml}
      />
    </Form>
  );
}

export function Change({ words }: { words: Words }): JSX.Element {
  const nodes = selectedNames.value;
  const chosen = nodes.length === 1 ? `Node ${nameOf(selection.value[0])}` : counted(nodes.length, 'selected node');
  return (
    <>
      <h2>{nodes.length > 0 ? chosen : 'Select nodes on the map'}</h2>
      <div class="buttons">
        {Object.entries(ON_SELECTION).map(([verb, label]) => (
          <Action key={verb} isOff={nodes.length === 0} run={() => takeStep({ [verb]: { nodes } })}>
            {label}
          </Action>
        ))}
      </div>
      {map.value?.kind !== 'tree' && (
        <Fold title="Move them">
          <Move />
        </Fold>
      )}
      <Fold title="Update their streams">
        <Update words={words} />
      </Fold>
      <h2>The whole network</h2>
      <div class="buttons">
        {Object.entries(ON_ALL).map(([verb, label]) => (
          <Action key={verb} run={() => takeStep({ [verb]: {} })}>
            {label}
          </Action>
        ))}
      </div>
      <Grow />
      <Typed />
    </>
  );
}
