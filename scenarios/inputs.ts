import type { InputReport } from '../metrics/result.js';
import { Random } from '../runtime/random.js';
import { Catalogue, type StreamSource } from './catalogue.js';
import { SYNTHETIC_NUMERIC, SyntheticStreams } from './generators/synthetic.js';
import { TOPOLOGIES } from './generators/topologies.js';
import type { Graph } from './graph.js';
import { quote } from './input-error.js';
import type { LoadedScenario } from './load.js';
import { NodeNames } from './node-names.js';
import { readCatalogue } from './readers/catalogue.js';
import { readMap } from './readers/map.js';
import { checkRoom } from './room.js';

const STREAMS_PER_NODE = 10 / 3;

/** A file's rows in a seeded order, so that any number of them is a fair sample. */
export class ShuffledRows implements StreamSource {
  constructor(
    private readonly streams: number[],
    random: Random,
  ) {
    random.shuffle(streams);
  }

  get remaining(): number {
    return this.streams.length;
  }

  take(count: number): number[] {
    return this.streams.splice(0, count);
  }
}

/** What a scenario starts from, read or generated. */
export interface Inputs {
  graph: Graph;
  names: NodeNames;
  catalogue: Catalogue;
  /** The streams of the establishment. */
  streams: number[];
  /** Those that steps will add. */
  later: number[];
  /** Where they come from, by file. The generator has none. */
  sources: Map<string | undefined, StreamSource>;
  report: InputReport;
}

/** Also fills in the scenario's count of streams, which depends on the inputs. */
export async function prepareInputs(loaded: LoadedScenario, memoryBytes: number): Promise<Inputs> {
  const { scenario, place } = loaded;
  const { seed, network, streams } = scenario;
  const { nodes = 0, topology = 'mesh' } = network;
  const map = network.file ? readMap(network.file, place.at('network', 'file')) : undefined;
  const nodeCount = map?.nodeCount ?? nodes;
  const catalogue = new Catalogue(streams.numeric);
  const random = new Random(seed, 'streams');
  const source: StreamSource = streams.file
    ? new ShuffledRows(await readCatalogue(streams.file, place.at('streams', 'file'), catalogue), random)
    : new SyntheticStreams(catalogue, random);
  for (const [index, name] of streams.numeric.entries()) {
    const at = place.at('streams', 'numeric', index);
    const attribute = catalogue.vocabulary.attributes[catalogue.attributeNamed(name, at)];
    if (!streams.file && !SYNTHETIC_NUMERIC.includes(attribute)) {
      at.fail(`${quote(name)} holds words. The synthetic catalogue has numbers in ${SYNTHETIC_NUMERIC.join(', ')}.`);
    }
  }
  streams.count ??= streams.file ? source.remaining : Math.round(nodeCount * STREAMS_PER_NODE);
  if (streams.count > source.remaining) {
    place
      .at('streams', 'count')
      .fail(`${streams.count} streams are asked for, and ${streams.file} has ${source.remaining}`);
  }
  checkRoom(scenario.routing, nodeCount, streams.count, memoryBytes, place.at('network'));
  const graph = map ?? TOPOLOGIES[topology](nodes, new Random(seed, 'topology'));
  return {
    graph,
    names: new NodeNames(graph.names),
    catalogue,
    streams: source.take(streams.count),
    later: [],
    sources: new Map([[streams.file, source]]),
    report: {},
  };
}
