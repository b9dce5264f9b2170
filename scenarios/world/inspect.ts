// Looks inside a quiet network: one node's table, or one query's path.

import { NO_TRAIL } from '../../actors/coding/query-words.js';
import { ROOT } from '../../actors/coding/summary-tree.js';
import type { SignedTable } from '../../actors/signed/signed-table.js';
import { PortSet } from '../../actors/table/port-set.js';
import { ROOT_SLOT } from '../../actors/table/trie/trie-memory.js';
import { TrieTable } from '../../actors/table/trie/trie-table.js';
import type { Batch } from '../../metrics/queries/judge.js';
import { ANSWER_STREAMS, ANSWER_TRAIL } from '../../metrics/queries/query-log.js';
import { Trails } from '../../metrics/queries/trails.js';
import { rootAbove } from '../../metrics/tables/census.js';
import type { TruthData } from '../../metrics/truth/matcher.js';
import { Matcher, type PlainQuery } from '../../metrics/truth/matcher.js';
import { setBitsOf } from '../../runtime/support/bits.js';
import { listFor } from '../../runtime/support/keyed-lists.js';
import type { Driver } from './driver.js';
import type { Stage } from './stage.js';
import type { TableView } from './table-views.js';
import { viewTables } from './table-views.js';
import type { World } from './world.js';

const EXAMPLES = 3;

/** What turns a table's numbers into words. */
interface Glossary extends Pick<World, 'network' | 'names' | 'catalogue' | 'codebooks'> {
  listsStreams: boolean;
  signatureBits: number;
}

function glossaryOf({ network, names, catalogue, codebooks }: World, { scheme, settings }: Driver): Glossary {
  const { signatureBits } = settings;
  return { network, names, catalogue, codebooks, signatureBits, listsStreams: scheme.tables?.listsStreams ?? false };
}

/** Gives the field that names a node's tree by its root, where there are several. */
async function treeNamer(
  { world, driver, observer }: Stage,
  node: number,
): Promise<(slot: number) => { tree?: string }> {
  const census = await observer.census();
  return (slot) => (driver.settings.trees > 1 ? { tree: world.names.of(rootAbove(census, slot, node)) } : {});
}

function signatureOf(
  { signatureBits }: Glossary,
  signatures: Pick<SignedTable, 'signatureFor'>,
  port: number,
  code: number,
): string {
  return (signatures.signatureFor(code, port) >>> 0).toString(16).padStart(signatureBits / 4, '0');
}

/** The fields of an entry that say where it leads. */
function directionsOf(
  glossary: Glossary,
  node: number,
  { signatures }: TableView,
  code: number,
  ports: number[],
): Pick<TableEntry, 'neighbours' | 'signatures'> {
  return {
    neighbours: ports.map((port): string => peerName(glossary, node, port)),
    ...(signatures && { signatures: ports.map((port): string => signatureOf(glossary, signatures, port, code)) }),
  };
}

export interface TableEntry {
  /** Where there are several trees: the root of this entry's. */
  tree?: string;
  attribute: string;
  /** A path of digits, a prefix or a keyword. Under `per-stream`, a keyword and its stream. */
  entry: string;
  /** M if there are entries below it. */
  type: 'A' | 'M';
  neighbours: string[];
  /** Under `signatureBits`: one for each neighbour, in hexadecimal. */
  signatures?: string[];
  /** How many keywords it stands for, and the first few. */
  keywords: number;
  examples: string[];
}

export interface TraceHop {
  /** Where there are several trees: the root of the one that it took. */
  tree?: string;
  hop: number;
  from: string;
  to: string;
  /** The entries of `from` that name `to` for the query's terms. */
  entries: { attribute: string; entry: string; signature?: string }[];
  /** The streams that `to` answered with. */
  found: string[];
  misled: boolean;
}

export interface Trace {
  from: string;
  /** The asker's own matches. */
  found: string[];
  /** Depth first, so that each hop follows the one that led to it. */
  hops: TraceHop[];
}

function peerName({ network, names }: Glossary, node: number, port: number): string {
  return names.of(network.peer(network.endOf(node, port)));
}

function trieEntries(glossary: Glossary, node: number, table: TrieTable, view: TableView): TableEntry[] {
  const { vocabulary } = glossary.catalogue;
  const { tree } = table;
  const codebook = glossary.codebooks.of(view.epoch);
  const below = codebook.descriptorsBelow();
  const entries: TableEntry[] = [];
  const visit = (slot: number, code: number): void => {
    const ports = table.portsAt(slot);
    const descriptors = below.get(code) ?? [];
    if (ports.length > 0) {
      entries.push({
        attribute: vocabulary.attributes[tree.digits[tree.pathAt[code]]],
        entry: codebook.spell(code),
        type: table.hasChildren(slot) ? 'M' : 'A',
        ...directionsOf(glossary, node, view, code, ports),
        keywords: descriptors.length,
        examples: descriptors.slice(0, EXAMPLES).map((descriptor): string => vocabulary.keywords[descriptor]),
      });
    }
    table.eachChild(tree, slot, code, visit);
  };
  visit(ROOT_SLOT, ROOT);
  return entries;
}

/** The entries that a number stands for in an unsummarized table. */
function flatLabels(
  { catalogue, listsStreams }: Glossary,
  id: number,
): { descriptor: number; attribute: string; entry: string }[] {
  const { vocabulary, annotations, ids } = catalogue;
  return [...(listsStreams ? annotations.of(id) : [id])].map((descriptor) => ({
    descriptor,
    attribute: vocabulary.attributes[vocabulary.attributeOf(descriptor)],
    entry: vocabulary.keywords[descriptor] + (listsStreams ? ` of ${ids[id]}` : ''),
  }));
}

function linksFor({ network }: Glossary, node: number, { table }: TableView, code: number): PortSet {
  const ports = new PortSet().reset(network.portCount(node));
  table.lookUp(code, ports);
  return ports;
}

function flatEntries(glossary: Glossary, node: number, view: TableView): TableEntry[] {
  const { vocabulary, annotations } = glossary.catalogue;
  const ids = [...Array(glossary.listsStreams ? annotations.count : vocabulary.size).keys()];
  return ids
    .flatMap((id): TableEntry[] => {
      const ports = linksFor(glossary, node, view, id).toArray();
      return (ports.length > 0 ? flatLabels(glossary, id) : []).map(({ descriptor, attribute, entry }): TableEntry => {
        const directions = directionsOf(glossary, node, view, id, ports);
        return { attribute, entry, type: 'A', ...directions, keywords: 1, examples: [vocabulary.keywords[descriptor]] };
      });
    })
    .sort((first, second): number => first.attribute.localeCompare(second.attribute, 'en'));
}

export async function listTable(stage: Stage, node: number): Promise<TableEntry[]> {
  const glossary = glossaryOf(stage.world, stage.driver);
  const views = (await viewTables(stage.driver, glossary.codebooks, [node])).get(node) ?? [];
  const treeOf = await treeNamer(stage, node);
  return [...views].flatMap(([slot, view]): TableEntry[] => {
    const { table } = view;
    const entries =
      table instanceof TrieTable ? trieEntries(glossary, node, table, view) : flatEntries(glossary, node, view);
    const tree = treeOf(slot);
    return entries.map((entry): TableEntry => ({ ...tree, ...entry }));
  });
}

interface NamedCode {
  attribute: string;
  entry: string;
  code: number;
}

/** Tells which entries sent one query over a link. */
class Explainer {
  private readonly descriptors: Set<number>;
  private readonly streams: number[];

  constructor(
    private readonly glossary: Glossary,
    truth: TruthData,
    query: PlainQuery,
  ) {
    this.descriptors = new Set(query.terms.flat());
    const matcher = new Matcher(truth);
    matcher.match(query);
    this.streams = setBitsOf(matcher.matching);
  }

  entries(node: number, view: TableView, port: number): TraceHop['entries'] {
    const { table, signatures, epoch } = view;
    const found =
      table instanceof TrieTable ? this.trieEntries(table, epoch, port) : this.flatEntries(node, view, port);
    return found.map(({ attribute, entry, code }) => ({
      attribute,
      entry,
      ...(signatures && { signature: signatureOf(this.glossary, signatures, port, code) }),
    }));
  }

  private flatEntries(node: number, view: TableView, port: number): NamedCode[] {
    const { glossary, descriptors } = this;
    const names = (id: number): boolean => linksFor(glossary, node, view, id).has(port);
    const ids = glossary.listsStreams ? this.streams.filter(names).slice(0, 1) : [...descriptors].filter(names);
    return ids
      .flatMap((id) => flatLabels(glossary, id))
      .filter(({ descriptor }): boolean => descriptors.has(descriptor))
      .map(({ attribute, entry, descriptor }): NamedCode => ({ attribute, entry, code: descriptor }));
  }

  private trieEntries(table: TrieTable, epoch: number, port: number): NamedCode[] {
    const { tree } = table;
    const codebook = this.glossary.codebooks.of(epoch);
    const codes = new Set<number>();
    for (const descriptor of this.descriptors) {
      let code = codebook.codeOf(descriptor);
      const level = table.levelNaming(tree, code, port);
      while (level >= 0 && tree.level[code] > level) code = tree.parent[code];
      if (level >= 0) codes.add(code);
    }
    const { attributes } = this.glossary.catalogue.vocabulary;
    return [...codes].map(
      (code): NamedCode => ({
        attribute: attributes[tree.digits[tree.pathAt[code]]],
        entry: codebook.spell(code),
        code,
      }),
    );
  }
}

/** Retraces a query that was a batch by itself. */
export async function retrace(stage: Stage, { queries: [query], logs }: Batch): Promise<Trace> {
  const { world, driver, observer } = stage;
  const treeOf = await treeNamer(stage, query.asker);
  const trails = new Trails().gather(logs, query.id);
  const { names, network, catalogue, codebooks } = world;
  const answers = listFor(logs[query.worker].answers, query.id);
  const found = new Map<number, string[]>();
  for (let at = 0; at < answers.length; at += answers[at]) {
    const streams = [...answers.subarray(at + ANSWER_STREAMS, at + answers[at])];
    found.set(
      trails.messageOf(answers[at + ANSWER_TRAIL]),
      streams.map((stream): string => catalogue.ids[stream]).sort(),
    );
  }
  const misled = new Set(trails.findMisled(answers));
  const following = new Map<number, number[]>();
  for (let message = 0; message < trails.count; message++)
    following.set(trails.before(message), [...(following.get(trails.before(message)) ?? []), message]);
  const senderOf = (message: number): number =>
    trails.before(message) === NO_TRAIL ? query.asker : trails.receiver(trails.before(message));
  const views = await viewTables(driver, codebooks, [
    ...new Set([...following.values()].map(([message]): number => senderOf(message))),
  ]);
  const explainer = new Explainer(glossaryOf(world, driver), observer.truth(), query);
  const hops: TraceHop[] = [];
  const after = (message: number): number[] =>
    following
      .get(message)
      ?.sort((one, other) => trails.slot(other) - trails.slot(one) || trails.receiver(other) - trails.receiver(one)) ??
    [];
  for (let stack = after(NO_TRAIL), message = stack.pop(); message !== undefined; message = stack.pop()) {
    const [sender, receiver] = [senderOf(message), trails.receiver(message)];
    const slot = trails.slot(message);
    hops.push({
      ...treeOf(slot),
      hop: trails.hops(message),
      from: names.of(sender),
      to: names.of(receiver),
      entries: explainer.entries(sender, views.get(sender)?.get(slot) as TableView, network.portTo(sender, receiver)),
      found: found.get(message) ?? [],
      misled: misled.has(message),
    });
    stack.push(...after(message));
  }
  return { from: names.of(query.asker), found: found.get(NO_TRAIL) ?? [], hops };
}
