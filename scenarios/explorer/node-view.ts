// What the panel of one node shows.

import { ABSENT, normalize } from '../../actors/coding/vocabulary.js';
import { hasSteadyTables } from '../../actors/node/scheme-entry.js';
import { someOfList } from '../../metrics/queries/explanation.js';
import { bytesText, counted, durationText, figure, number, percent } from '../../metrics/support/text.js';
import { isRoot } from '../../metrics/tables/census.js';
import { LOSS_SCALE } from '../../runtime/network/network.js';
import type { Session } from '../session/session.js';
import { listTable, type TableEntry } from '../world/inspection/list-table.js';
import type { LinkEnd } from '../world/links.js';
import type { World } from '../world/world.js';
import type { LinkView, NodeView, TableView } from './protocol.js';

const MOST_LISTED = 200;

function stateOf({ network, links }: World, node: number, end: number): LinkView['state'] {
  const peer = network.peer(end);
  const link: LinkEnd = node < peer ? [node, network.portOf(end)] : [peer, network.peerPort(end)];
  if (network.isUp(end)) return 'up';
  if (links.isSevered(link, 'cut')) return 'cut';
  if (links.isSevered(link, 'partition')) return 'partitioned';
  return network.isAlive(peer) ? 'down' : 'peer failed';
}

function linkOf(world: World, node: number, end: number): LinkView {
  const { network, equipment, calendar } = world;
  const peer = network.peer(end);
  const [delay, loss] = [network.delay(end), network.loss(end) / LOSS_SCALE];
  const queue = equipment?.hardware.queueOf('link', network.directionOf(end));
  const facts = [
    equipment?.presetOfLink(node, peer),
    calendar.ticksPerMs ? durationText(delay / calendar.ticksPerMs / 1000) : counted(delay, 'tick'),
    loss > 0 && `${percent(loss)} loss`,
    queue && `${number(queue.waiting)} queued`,
    queue?.dropped && `${number(queue.dropped)} dropped`,
  ];
  return { peer, state: stateOf(world, node, end), facts: facts.filter((fact) => typeof fact === 'string') };
}

function hardwareFacts({ equipment }: World, node: number): NodeView['facts'] {
  if (!equipment) return [];
  const { hardware } = equipment;
  const { waiting, dropped } = hardware.queueOf('node', node);
  const share = hardware.energy.batteryShare(node);
  return [
    ['Queue', `${number(waiting)} waiting, ${number(dropped)} dropped`],
    ['Battery', share === undefined ? 'none' : `${percent(share)}, ${figure(hardware.energy.joulesLeft(node))} J left`],
    ['Energy', `${figure(hardware.energy.joulesUsed(node))} J used`],
  ];
}

export async function nodeView({ stage, plan, recorder }: Session, node: number): Promise<NodeView> {
  const { world } = stage;
  const { network, catalogue, positions } = world;
  const { vocabulary, annotations, ids } = catalogue;
  const census = await stage.observer.census();
  const isAlive = network.isAlive(node);
  const kinds = [
    plan.inputs.graph.tierOf(node),
    world.equipment?.presetOfNode(node),
    isAlive && isRoot(census, node) && 'root',
    isAlive && census.superPeer[node] > 0 && 'super-peer',
  ];
  const kind = [...new Set(kinds.filter(Boolean))].join(', ');
  const place = positions.of(node)?.map((value): string => String(Number(value.toPrecision(6))));
  const facts: (NodeView['facts'][number] | false)[] = [
    kind !== '' && ['Kind', kind],
    plan.inputs.graph.coordinates !== undefined && [
      'Place',
      (positions.kind === 'geographic' ? place?.toReversed() : place)?.join(', ') ?? 'unknown, so it is drawn apart',
    ],
    isAlive && ['Table', `${counted(census.entries[node], 'entry', 'entries')}, ${bytesText(census.bytes[node])}`],
    ['Load', counted(recorder.state.load[node] ?? 0, 'query', 'queries')],
  ];
  const { streams } = world.hosting.on([node]);
  const ends = Array.from({ length: network.portCount(node) }, (_, port): number => network.endOf(node, port)).filter(
    (end): boolean => !network.isRemoved(end),
  );
  return {
    node,
    facts: [...facts.filter((fact) => fact !== false), ...hardwareFacts(world, node)],
    streamCount: streams.length,
    streams: streams.slice(0, MOST_LISTED).map((stream) => ({
      id: ids[stream],
      values: [...annotations.of(stream)]
        .filter((descriptor): boolean => vocabulary.keywords[descriptor] !== ABSENT)
        .map((descriptor): [string, string] => [
          vocabulary.attributes[vocabulary.attributeOf(descriptor)],
          vocabulary.keywords[descriptor],
        ]),
    })),
    linkCount: ends.length,
    links: ends.slice(0, MOST_LISTED).map((end): LinkView => linkOf(world, node, end)),
  };
}

function rowOf(cells: string | undefined, entry: TableEntry): TableView['entries'][number] {
  const { tree, attribute, type, keywords, examples } = entry;
  const neighbours = someOfList(entry.neighbours);
  if (type === 'parent') return { tree, attribute: 'any', keywords: 'every query, to the parent', neighbours };
  // A cell's keyword is only its number.
  if (attribute === cells) return { tree, attribute: 'place', keywords: counted(keywords, 'cell'), neighbours };
  const shown = examples.map((keyword): string => (keyword === ABSENT ? '(no value)' : keyword));
  return { tree, attribute, keywords: keywords > 0 ? someOfList(shown, keywords) : '(none in use)', neighbours };
}

export async function tableView({ stage }: Session, node: number, filter: string): Promise<TableView> {
  const { scheme, settings } = stage.driver;
  const { vocabulary, cellAttribute = -1 } = stage.world.catalogue;
  const none = (remark: string): TableView => ({ remark, total: 0, entries: [] });
  if (!hasSteadyTables(scheme)) return none(`The scheme ${settings.scheme} has no routing tables to look into.`);
  if (!stage.world.network.isAlive(node)) return none('A node that is down has no table.');
  const wanted = normalize(filter);
  const entries = await listTable(stage, node, wanted ? (keyword): boolean => keyword.includes(wanted) : undefined);
  if (entries.length === 0) return none(wanted ? 'No entry stands for such a keyword.' : 'The table is empty.');
  return {
    total: entries.length,
    entries: entries.slice(0, MOST_LISTED).map((entry) => rowOf(vocabulary.attributes[cellAttribute], entry)),
  };
}
