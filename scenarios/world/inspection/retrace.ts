// Retraces the path of one query through a quiet network.

import { NO_TRAIL } from '../../../actors/coding/query-words.js';
import { ROOT, type TreeData } from '../../../actors/coding/summary-tree.js';
import { REPLY_LENGTH, REPLY_STREAMS, REPLY_TRAIL } from '../../../actors/node/queries/reply-batches.js';
import type { RangeTable } from '../../../actors/table/ranges/range-table.js';
import { readAsked } from '../../../metrics/queries/asked.js';
import type { Evidence } from '../../../metrics/queries/judge.js';
import { Trails } from '../../../metrics/queries/trails.js';
import { Matcher, type PlainQuery } from '../../../metrics/truth/matcher.js';
import type { Stage } from '../stage.js';
import { defaultRoutes, flatLabels, type Glossary, glossaryOf, signatureOf, treeNamer } from './glossary.js';
import { isSummarized, type TableView, viewTables } from './table-views.js';

export interface TraceHop {
  /** Where there are several trees: the root of the one that it took. */
  tree?: string;
  hop: number;
  from: string;
  to: string;
  /** The entries of `from` that name `to` for the query's terms. */
  entries: { attribute: string; entry: string; signature?: string }[];
  /** Under `advertise: rootward`: it needs no entry, since `to` is the parent of `from`. */
  toParent?: true;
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
    { records, asked }: Evidence,
    query: PlainQuery,
  ) {
    this.descriptors = new Set(query.terms.flat());
    const matcher = new Matcher();
    matcher.match(records, asked.moments[0], query);
    this.streams = [...matcher.matching.view().toSorted()];
  }

  entries(view: TableView, port: number): TraceHop['entries'] {
    const { table, epoch } = view;
    const found = isSummarized(table) ? this.trieEntries(table, epoch, port) : this.flatEntries(view, port);
    return found.map(({ attribute, entry, code }) => ({
      attribute,
      entry,
      ...(this.glossary.signatureBits > 0 && { signature: signatureOf(this.glossary, view, port, code) }),
    }));
  }

  private flatEntries({ table }: TableView, port: number): NamedCode[] {
    const { glossary, descriptors } = this;
    const names = (id: number): boolean => table.signatureFor(port, id) !== 0;
    const ids = glossary.listsStreams ? this.streams.filter(names).slice(0, 1) : [...descriptors].filter(names);
    return ids
      .flatMap((id) => flatLabels(glossary, id))
      .filter(({ descriptor }): boolean => descriptors.has(descriptor))
      .map(({ attribute, entry, descriptor }): NamedCode => ({ attribute, entry, code: descriptor }));
  }

  private trieEntries(table: RangeTable, epoch: number, port: number): NamedCode[] {
    const tree = table.space.codebook.tree as TreeData;
    const codebook = this.glossary.codebooks.of(epoch);
    const codes = new Set<number>();
    for (const descriptor of this.descriptors) {
      let code = codebook.codeOf(descriptor);
      if (table.signatureFor(port, code) === 0) continue;
      while (tree.parent[code] !== ROOT && table.signatureFor(port, tree.parent[code]) !== 0) code = tree.parent[code];
      codes.add(code);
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

/** Retraces a query that was judged by itself. */
export async function retrace(stage: Stage, evidence: Evidence): Promise<Trace> {
  const { world, driver } = stage;
  const query = readAsked(evidence.asked, 0);
  const treeOf = await treeNamer(stage, query.asker);
  const parentIn = await defaultRoutes(stage);
  const trails = new Trails().gather(evidence.logs, evidence.asked.firstId);
  const { names, network, catalogue, codebooks } = world;
  const found = new Map<number, string[]>();
  const answers = trails.answers.view();
  for (let at = 0; at < answers.length; at += answers[at + REPLY_LENGTH]) {
    const streams = [...answers.subarray(at + REPLY_STREAMS, at + answers[at + REPLY_LENGTH])];
    found.set(
      trails.messageOf(answers[at + REPLY_TRAIL]),
      streams.map((stream): string => catalogue.ids[stream]).sort(),
    );
  }
  const misled = new Set(trails.findMisled().view());
  const following = new Map<number, number[]>();
  for (let message = 0; message < trails.count; message++)
    following.set(trails.before(message), [...(following.get(trails.before(message)) ?? []), message]);
  const senderOf = (message: number): number =>
    trails.before(message) === NO_TRAIL ? query.asker : trails.receiver(trails.before(message));
  const views = await viewTables(driver, codebooks, [
    ...new Set([...following.values()].map(([message]): number => senderOf(message))),
  ]);
  const explainer = new Explainer(glossaryOf(world, driver), evidence, query);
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
      entries: explainer.entries(views.get(sender)?.get(slot) as TableView, network.portTo(sender, receiver)),
      ...(parentIn(slot, sender) === receiver && { toParent: true }),
      found: found.get(message) ?? [],
      misled: misled.has(message),
    });
    stack.push(...after(message));
  }
  return { from: names.of(query.asker), found: found.get(NO_TRAIL) ?? [], hops };
}
