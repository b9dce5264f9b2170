import Papa from 'papaparse';
import { normalize } from '../../actors/coding/vocabulary.js';
import { type Catalogue, numericKeyword } from '../catalogue.js';
import { InputError, quote } from '../input-error.js';
import type { Place } from '../place.js';
import { readText } from './text.js';

const NOT_AN_ATTRIBUTE = -1;

/** Adds the rows of a CSV file to a catalogue, and returns their streams. */
export function readCatalogue(file: string, named: Place, catalogue: Catalogue): number[] {
  const { text } = readText(file, named);
  const { vocabulary } = catalogue;
  const streams: number[] = [];
  const ids = new Set<string>();
  const placeAt = (offset: number): string => `${file}:${text.slice(0, offset).split('\n').length}`;
  let header: string[] | undefined;
  let attributes: number[] = [];
  let known: Map<string, number>[] = [];
  let offset = 0;

  function addRow(cells: string[], names: string[], start: number): void {
    const fail = (reason: string): never => {
      throw new InputError(placeAt(start), reason);
    };
    if (cells.length !== names.length) fail(`the row has ${cells.length} cells, and the header has ${names.length}`);
    const descriptors: number[] = [];
    for (const [column, attribute] of attributes.entries()) {
      if (attribute === NOT_AN_ATTRIBUTE) continue;
      let descriptor = known[column].get(cells[column]);
      if (descriptor === undefined) {
        const keyword = normalize(cells[column]);
        if (keyword === '') continue;
        const spelling = vocabulary.numeric[attribute] ? numericKeyword(keyword) : keyword;
        descriptor = vocabulary.descriptor(attribute, spelling ?? fail(`${quote(cells[column])} is not a number`));
        known[column].set(cells[column], descriptor);
      }
      descriptors.push(descriptor);
    }
    const id = cells[names.indexOf('id')]?.trim() ?? String(streams.length + 1);
    if (ids.size === ids.add(id).size) fail(`the id ${quote(id)} is repeated`);
    const stream = catalogue.add(id, descriptors);
    streams.push(stream);
    const node = cells[names.indexOf('node')]?.trim();
    if (node) catalogue.homes.set(stream, { node, place: (): string => placeAt(start) });
  }

  Papa.parse<string[]>(text, {
    delimiter: ',',
    newline: '\n',
    step: ({ data: cells, errors, meta }): void => {
      const start = offset;
      offset = meta.cursor;
      if (errors.length > 0) throw new InputError(placeAt(start), errors[0].message);
      if (cells.length === 1 && cells[0] === '') return;
      if (header) {
        addRow(cells, header, start);
        return;
      }
      header = cells.map(normalize);
      attributes = header.map((name) =>
        ['id', 'node'].includes(name) ? NOT_AN_ATTRIBUTE : catalogue.addAttribute(name),
      );
      known = header.map((): Map<string, number> => new Map());
    },
  });
  if (streams.length === 0) throw new InputError(file, 'it has no rows');
  return streams;
}
