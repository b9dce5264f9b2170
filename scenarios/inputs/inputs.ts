import type { CatalogueReport, InputReport, MapReport } from '../../metrics/results/result.js';
import { Random } from '../../runtime/support/random.js';
import { objectsBelow } from '../../runtime/support/snapshot.js';
import { quote } from '../errors/input-error.js';
import { Place } from '../errors/place.js';
import { LAYOUTS } from '../generators/sites.js';
import { SYNTHETIC_NUMERIC, SyntheticStreams } from '../generators/synthetic.js';
import { TOPOLOGIES } from '../generators/topologies.js';
import { type ReadCatalogue, readCatalogue } from '../readers/catalogues/catalogue.js';
import { COLUMN_KEYS } from '../readers/catalogues/options.js';
import { readMap } from '../readers/maps/map.js';
import { Catalogue, type StreamSource } from '../values/catalogue.js';
import { Graph } from '../values/graph.js';
import { NodeNames } from '../values/node-names.js';
import type { SharedWork } from '../values/shared-work.js';
import { takeBackWarnings } from './ignored-keys.js';
import { reportOfAttributes, reportOfGraph } from './input-report.js';
import { checkMemory } from './memory-estimate.js';
import type { PlaceSource } from './place-source.js';
import { checkPlaces, placeSourceOf } from './place-source.js';
import type { LoadedSetup } from './setup.js';
import { calendarOf } from './setup.js';

const STREAMS_PER_NODE = 10 / 3;

/** What a scenario starts from and draws on, read or generated. */
export class Inputs {
  graph = new Graph();
  names = new NodeNames(this.graph);
  readonly catalogue: Catalogue;
  /** The streams of the establishment, and those that steps will add. */
  streams: number[] = [];
  readonly later: number[] = [];
  /** By file. The generator has none. */
  private readonly sources = new Map<string | undefined, StreamSource>();
  private map: MapReport | undefined;
  private hasBegun = false;
  private readonly catalogues: CatalogueReport[] = [];

  private constructor(
    private readonly loaded: LoadedSetup,
    private readonly sharedWork: SharedWork | undefined,
  ) {
    const { numeric, place } = loaded.scenario.streams;
    this.catalogue = new Catalogue([...numeric, ...(Array.isArray(place) ? place : [])]);
  }

  /** Also fills in the scenario's count of streams, which depends on the inputs. */
  static async prepare(loaded: LoadedSetup, memoryBytes: number, sharedWork?: SharedWork): Promise<Inputs> {
    const inputs = new Inputs(loaded, sharedWork);
    const { scenario, place } = loaded;
    const { seed, network, streams } = scenario;
    const reading = scenario.physical
      ? { ...network, physical: true, ticksPerMs: calendarOf(scenario).ticksPerMs }
      : network;
    const map = network.file ? await readMap(network.file, place.at('network', 'file'), reading) : undefined;
    if (map) inputs.warn(map.report.file, map.notes);
    const nodeCount = map?.graph.nodeCount ?? network.nodes ?? 0;
    const source = await inputs.source(streams.file, place.at('streams', 'file'));
    inputs.checkNumeric();
    streams.count ??= streams.file ? source.length : Math.round(nodeCount * STREAMS_PER_NODE);
    if (streams.count > source.length) {
      place
        .at('streams', 'count')
        .fail(`${streams.count} streams are asked for, and ${streams.file} has ${source.length}`);
    }
    checkMemory(scenario, nodeCount, streams.count, memoryBytes, place.at('network'));
    inputs.map = map?.report;
    inputs.graph = map?.graph ?? TOPOLOGIES[network.topology ?? 'mesh'](nodeCount, new Random(seed, 'topology'));
    const layOut = LAYOUTS[network.topology ?? 'mesh'];
    if (layOut && network.sideMetres) {
      const points = layOut(inputs.graph, network.sideMetres, new Random(seed, 'positions'));
      inputs.graph.coordinates = { kind: 'planar', points };
    }
    inputs.names = new NodeNames(inputs.graph);
    inputs.streams = source.slice(0, streams.count);
    inputs.checkHomes(inputs.streams, nodeCount);
    return inputs;
  }

  /** The rows of a file, or with none the generator. */
  async source(file: string | undefined, named: Place): Promise<StreamSource> {
    const { catalogue, sources } = this;
    const { scenario, place } = this.loaded;
    let source = sources.get(file);
    if (source) return source;
    const isFirst = sources.size === 0;
    const random = new Random(scenario.seed, isFirst ? 'streams' : `streams ${sources.size}`);
    if (file === undefined) source = new SyntheticStreams(catalogue, random, isFirst ? '' : 'synthetic:');
    else {
      const options = isFirst
        ? scenario.streams
        : Object.fromEntries(COLUMN_KEYS.map((key) => [key, scenario.streams[key]]));
      const read = (): Promise<ReadCatalogue> =>
        readCatalogue(file, named, catalogue, options, isFirst ? place.at('streams') : undefined);
      const { streams, report, notes } = await (isFirst ? this.readOnce(read) : read());
      this.catalogues.push(report);
      this.warn(file, notes);
      // In a seeded order, so that any number of them is a fair sample.
      source = random.shuffle(streams);
    }
    sources.set(file, source);
    return source;
  }

  /** Nothing unless streams have places. */
  placeSource(): PlaceSource | undefined {
    const { scenario, place } = this.loaded;
    const given = scenario.streams.place;
    return given && placeSourceOf(given, this.catalogue, this.graph, place.at('streams', 'place'));
  }

  /** For a query for a circle. Before the run, GeoJSON points become places without being named. */
  needPlaces(at: Place): PlaceSource {
    const { scenario, warnings } = this.loaded;
    if (this.catalogue.geometry.size > 0 && !this.hasBegun && !scenario.streams.place) {
      scenario.streams.place = 'geometry';
      takeBackWarnings(warnings, scenario);
    }
    return (
      this.placeSource() ??
      at.fail('streams have no places. Set streams.place to node, or to two columns such as [latitude, longitude].')
    );
  }

  /** When all steps have been checked. */
  begin(): void {
    const source = this.placeSource();
    const at = this.loaded.place.at('streams', 'place');
    this.hasBegun = true;
    if (source) this.warn(at.name, checkPlaces(source, [...this.streams, ...this.later], this.catalogue, at));
  }

  /** Refuses a `node` column that names a node which will not exist. */
  checkHomes(streams: readonly number[], nodeCount: number): void {
    for (const stream of this.catalogue.homes.size > 0 ? streams : []) {
      const home = this.catalogue.homes.get(stream);
      if (home)
        this.names.find(
          home.node,
          nodeCount,
          new Place((): string => `${home.place()} (the column that streams.nodeColumn names)`),
        );
    }
  }

  /** All that steps can change, as they are prepared or as they run. */
  changeable(): object[] {
    return objectsBelow(
      [this, this.names.intakes],
      new Set([this.loaded, this.graph, this.names, this.streams, this.map]),
    );
  }

  warn(file: string, notes: readonly string[]): void {
    const { warnings } = this.loaded;
    for (const note of notes) if (!warnings.includes(`${file}: ${note}`)) warnings.push(`${file}: ${note}`);
  }

  /** Says nothing if an earlier warning has named the key that mends this one. */
  warnOnce(key: string, place: string, note: string): void {
    if (!this.loaded.warnings.some((warning): boolean => warning.includes(key))) this.warn(place, [note]);
  }

  report(): InputReport {
    const { graph, map, catalogues, catalogue } = this;
    return {
      network: { ...reportOfGraph(graph), ...(map && { map }) },
      catalogues,
      attributes: reportOfAttributes(catalogue),
    };
  }

  /** In a sweep, one run reads the first catalogue and the others take a copy. */
  private async readOnce(read: () => Promise<ReadCatalogue>): Promise<ReadCatalogue> {
    const { catalogue, sharedWork } = this;
    if (!sharedWork) return read();
    const { count, placement, on, regions, clusters, replicas, ...reading } = this.loaded.scenario.streams;
    const { copy, ...found } = await sharedWork(JSON.stringify(reading), async () => ({
      ...(await read()),
      copy: catalogue.copy(),
    }));
    if (catalogue.ids.length === 0) catalogue.restore(copy, found.report.file);
    return found;
  }

  private checkNumeric(): void {
    const { scenario, place } = this.loaded;
    for (const [index, name] of scenario.streams.numeric.entries()) {
      const at = place.at('streams', 'numeric', index);
      const attribute = this.catalogue.vocabulary.attributes[this.catalogue.attributeNamed(name, at)];
      if (!scenario.streams.file && !SYNTHETIC_NUMERIC.includes(attribute)) {
        at.fail(`${quote(name)} holds words. The synthetic catalogue has numbers in ${SYNTHETIC_NUMERIC.join(', ')}.`);
      }
    }
  }
}
