import type { Point } from '../../metrics/support/coordinates.js';
import type { Session } from '../session/session.js';
import { layOutByTree, withAllPlaced } from './layout.js';
import type { MapView } from './protocol.js';
import type { Reach } from './reach.js';

/** Draws up the map. Of a network without coordinates it keeps the layout. */
export class Mapper {
  private layout: Point[] | undefined;
  private layoutTree = 0;

  layOutAgain(tree: number): void {
    this.layout = undefined;
    this.layoutTree = tree;
  }

  async mapOf({ stage, plan, recorder }: Session, { states }: Reach): Promise<MapView> {
    const { network, names, positions, equipment } = stage.world;
    const { graph } = plan.inputs;
    const census = await stage.observer.census();
    const nodes = [...states.keys()];
    const trees = (stage.driver.scheme.tables ? census.treeParents : []).map((parents): number[] =>
      nodes.map((node): number => (network.isAlive(node) ? parents[node] : -2)),
    );
    if (!graph.coordinates) this.layout ??= layOutByTree(network, trees[this.layoutTree] ?? []);
    const points = withAllPlaced(network, this.layout ?? nodes.map((node) => positions.of(node)));
    const [links, cutLinks, deadLinks]: number[][] = [[], [], []];
    for (const [node, port] of stage.world.links.where((): boolean => true)) {
      const end = network.endOf(node, port);
      const peer = network.peer(end);
      const down = network.isAlive(node) && network.isAlive(peer) ? cutLinks : deadLinks;
      (network.isUp(end) ? links : down).push(node, peer);
    }
    const battery =
      equipment && nodes.map((node): number | null => equipment.hardware.energy.batteryShare(node) ?? null);
    return {
      kind: graph.coordinates?.kind ?? 'tree',
      isYDown: graph.coordinates?.yAxis === 'down',
      names: nodes.map((node): string => names.of(node)),
      labels: Array.from(graph.labels, (label): string | null => label ?? null),
      x: points.map(([x]): number => x),
      y: points.map(([, y]): number => y),
      states,
      entries: nodes.map((node): number => (network.isAlive(node) ? census.entries[node] : 0)),
      load: nodes.map((node): number => recorder.state.load[node] ?? 0),
      battery: battery?.some((share): boolean => share !== null) ? battery : undefined,
      tiers: graph.tierOf(0) && nodes.map((node): string => graph.tierOf(node) ?? ''),
      links,
      cutLinks,
      deadLinks,
      trees,
    };
  }
}
