import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Place } from '../../../scenarios/errors/place.js';
import { readTrace } from '../../../scenarios/readers/traces/read-trace.js';
import { effort, SLOW, seeded } from '../../support/effort.js';
import { fileWith, folderWith, ROOT } from '../../support/files.js';
import { damaged, expectNoCrash } from '../../support/fuzz.js';

const read = (content, options = {}) => readTrace(fileWith('trace', content), Place.named('move.file'), options);

/** For each mover, where it is at each of the times. */
async function paths(trace, times) {
  const player = trace.play();
  const found = Object.fromEntries(trace.movers.map(({ name }) => [name, []]));
  for (const time of times) {
    const points = Array.from(await player.pointsAt(time), (value) => Math.round(value * 1e6) / 1e6 + 0);
    for (const [index, { name }] of trace.movers.entries()) found[name].push(points.slice(2 * index, 2 * index + 2));
  }
  await player.close();
  return found;
}

/** The same as text, such as "0,0 3,4", with a dash where a mover is nowhere. */
async function played(trace, ...times) {
  const spell = (point) => (point.every(Number.isNaN) ? '-' : point.join());
  return Object.fromEntries(
    Object.entries(await paths(trace, times)).map(([name, path]) => [name, path.map(spell).join(' ')]),
  );
}

const fcd = (...steps) =>
  `<fcd-export>\n${steps.map(([time, inner]) => `<timestep time="${time}">${inner}</timestep>\n`).join('')}</fcd-export>\n`;
const car = (id, x, y) => `<vehicle id="${id}" x="${x}" y="${y}" speed="1.00"/>`;
const gpx = (inner) => `<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">\n${inner}</gpx>\n`;
const fix = (lat, lon, time) => `<trkpt lat="${lat}" lon="${lon}"><ele>5</ele><time>${time}</time></trkpt>\n`;
const track = (name, ...fixes) => `<trk><name>${name}</name><trkseg>${fixes.join('')}</trkseg></trk>`;
const START = '$node_(0) set X_ 0.0\n$node_(0) set Y_ 0.0\n';

describe('one journey, from 0,0 to 30,40 in 10 s', () => {
  const FORMS = [
    ['ns-2', 'ns2', `${START}$ns_ at 0.0 "$node_(0) setdest 30.0 40.0 5.0"\n`],
    ['BonnMotion', 'bonnmotion', '0.0 0.0 0.0 10.0 30.0 40.0\n'],
    ['SUMO FCD', 'sumo', fcd(['0.00', car(0, 0, 0)], ['10.00', car(0, 30, 40)])],
    ['the ONE', 'one', '0 10 0 30 0 40\n0 0 0 0\n10 0 30 40\n'],
    ['GPX', 'gpx', gpx(track('0', fix(0, 0, '2026-03-04T08:00:00Z'), fix(40, 30, '2026-03-04T08:00:10Z')))],
    ['table', 'table', 'time,node,x,y\n0,0,0,0\n10,0,30,40\n'],
  ];

  test.each(FORMS)('is recognised and played as %s, however it is saved', async (title, format, text) => {
    const saved = [text, gzipSync(text), `\n${text.replaceAll('\n', '\r\n')}`, Buffer.from(`\ufeff${text}`, 'utf16le')];
    for (const trace of [await read(text, { format }), ...(await Promise.all(saved.map((one) => read(one))))]) {
      expect(trace).toMatchObject({ format: title, seconds: 10, notes: [], movers: [{ name: '0', firstSeconds: 0 }] });
      expect(await played(trace, 0, 1, 5, 10, 99)).toEqual({ 0: '0,0 3,4 15,20 30,40 30,40' });
    }
  });

  test.each(FORMS)('is refused as %s on the other kind of network', async (title, _, text) => {
    const [kind, reason] =
      title === 'GPX' ? ['planar', 'in degrees, and the network lies on a plane'] : ['geographic', 'lies on the globe'];
    await expect(read(text, { kind })).rejects.toThrow(new RegExp(`trace:\\d: .*${reason}`));
  });

  test.each(FORMS)('is read or clearly refused as %s, however it is damaged', async (_, format, text) => {
    const check = async (content, options) => {
      const trace = await read(content, options);
      const points = await trace.play().pointsAt(trace.seconds);
      expect([trace.seconds, ...trace.movers.map(({ firstSeconds }) => firstSeconds)].every(Number.isFinite)).toBe(
        true,
      );
      // Only SUMO takes a mover away.
      expect(trace.format === 'SUMO FCD' || points.every(Number.isFinite)).toBe(true);
    };
    const property = fc.asyncProperty(damaged([text]), fc.constantFrom({}, { format }), (content, options) =>
      expectNoCrash(check(content, options)),
    );
    await fc.assert(property, { seed: seeded(3), numRuns: effort(25, 100) });
  });

  test('can be played twice at once', async () => {
    const trace = await read(FORMS[0][2]);
    const [ahead, behind] = [trace.play(), trace.play()];
    const later = await ahead.pointsAt(10);
    expect([...(await behind.pointsAt(5)), ...later]).toEqual([15, 20, 30, 40]);
  });
});

describe('ns-2', () => {
  test('takes starting positions from the end, ignores $god_, and lets a setdest interrupt another', async () => {
    const trace = await read(`# nodes: 2
set god_ [God instance]
$ns_ at 2.0 "$node_(0) setdest 100.0 0.0 10.0"
$ns_ at 3.0 "$god_ set-dist 0 1 2"
$ns_ at 6.0 "$node_(0) setdest 40.0 30.0 5.0" ;# it is at 40,0
$god_ set-dist 0 1 1
${START}$node_(1) set X_ 7; $node_(1) set Y_ 8
`);
    expect(await played(trace, 0, 2, 4, 6, 8, 12, 20)).toEqual({
      0: '0,0 0,0 20,0 40,0 40,10 40,30 40,30',
      1: '7,8 7,8 7,8 7,8 7,8 7,8 7,8',
    });
    expect(trace).toMatchObject({ seconds: 12, notes: [] });
  });

  test('waits after arriving, stops at speed 0, and jumps at a timed set', async () => {
    const orders = [
      [0, 'setdest 10 0 10'],
      [3, 'setdest 10 50 1'],
      [5, 'setdest 9 9 0'],
      [8, 'set X_ 70'],
    ];
    const trace = await read(START + orders.map(([time, order]) => `$ns_ at ${time} "$node_(0) ${order}"\n`).join(''));
    expect(await played(trace, 2, 4, 7.9, 8)).toEqual({ 0: '10,0 10,1 10,2 70,2' });
  });

  test('counts a climb in the time that a leg takes', async () => {
    const trace = await read(`${START}$node_(0) set Z_ 0\n$ns_ at 0 "$node_(0) setdest 30 0 40 5"\n`);
    expect(await played(trace, 5)).toEqual({ 0: '15,0' });
  });

  test('tells of other commands', async () => {
    const { notes } = await read(`${START}$ns_ at 9 "$node_(0) reset"\n$ns_ run\n`);
    expect(notes).toEqual(['line 3, like 1 more, is not about movement, and is left out']);
  });
});

describe('BonnMotion and the ONE', () => {
  test('BonnMotion names nodes by their lines, and lists them as they appear', async () => {
    const trace = await read('# two nodes\n4 1 1 8 5 5\n0.0 2.0 3.0\n');
    expect(trace.movers).toEqual([
      { name: '1', firstSeconds: 0 },
      { name: '0', firstSeconds: 4 },
    ]);
    expect(await played(trace, 3, 6)).toEqual({ 0: '- 3,3', 1: '2,3 2,3' });
  });

  test('BonnMotion may have a third axis, with its mark or without', async () => {
    const line = '0 0 0 9 10 30 40 9 20 30 0 9\n';
    const [marked, bare] = [await read(`#3D\n${line}`), await read(line)];
    for (const trace of [marked, bare]) expect(await played(trace, 5, 15)).toEqual({ 0: '15,20 30,20' });
    expect([marked.notes, bare.notes]).toEqual([[], [expect.stringContaining('read as time, x, y and z')]]);
  });

  test('the ONE counts from the least values of its first line, and may have a third axis', async () => {
    const trace = await read('100 110 50 90 20 60 0 9\n100 p1 50 20 1\n110 p1 90 60 2\n110 c2 51 21 2\n');
    expect(await played(trace, 5, 10)).toEqual({ p1: '20,20 40,40', c2: '- 1,1' });
  });

  test('the ONE warns when it ends well before its maxTime', async () => {
    const { notes } = await read('0 100 0 9 0 9\n0 a 1 1\n1 a 2 2\n');
    expect(notes).toEqual(['it may be cut short: its last time is 1, and its maxTime is 100']);
  });
});

describe('SUMO', () => {
  test('a vehicle is nowhere while it is not listed, and may come back', async () => {
    const trace = await read(fcd([0, ''], [2, car('a', 0, 0)], [4, car('a', 8, 0)], [6, ''], [8, car('a', 90, 9)]));
    expect(await played(trace, 1, 3, 5, 6, 7, 8, 50)).toEqual({ a: '- 4,0 8,0 - - 90,9 90,9' });
  });

  test('reads people, passengers, containers and clock times', async () => {
    const inner = '<vehicle id="0" x="1" y="1"><person id="0" x="2" y="2"/></vehicle><container id="box" x="3" y="3"/>';
    const trace = await read(fcd(['00:01:00.50', inner], ['1:00:00:01', '']));
    expect(await played(trace, 60, 60.5)).toEqual({ 0: '- 1,1', 'person:0': '- 2,2', box: '- 3,3' });
    expect(trace.seconds).toBe(86_401);
  });

  test('tells degrees by the options in its comment, or else by its numbers', async () => {
    const going = (from, to) => fcd([0, car('a', from, 52)], [1, car('a', to, 52)]);
    const options = (more) => `<!-- <configuration><fcd-output value="a.xml"/>${more}</configuration> -->\n`;
    const geo = options('<fcd-output.geo value="true"/>');
    const texts = [
      geo + going('13.40', '13.40'),
      going('13.400000', '13.400100'),
      options('') + going('13.400000', '13.400100'),
      going('13.400000', '27.400000'),
      geo + going('500.000000', '500.000000'),
    ];
    const kinds = await Promise.all(texts.map(async (text) => (await read(text)).kind));
    expect(kinds).toEqual(['geographic', 'geographic', 'planar', 'planar', 'planar']);
  });

  test('warns of a trace that starts in the morning', async () => {
    expect((await read(fcd([28_800, car('a', 1, 1)]))).notes).toEqual([
      expect.stringContaining('first point is at 28800 s'),
    ]);
  });
});

test('GPX counts from the earliest time of any track, and crosses the date line the short way', async () => {
  const ferry = track('ferry', fix(10, 179, '2026-03-05T01:00:10+01:00'), fix(14, -177, '2026-03-05T00:00:14Z'));
  const trace = await read(gpx(`<wpt lat="1" lon="1"/>${ferry}${track('', fix(1, 2, '2026-03-04T23:59:59.000Z'))}`));
  expect(await played(trace, 0, 11.5, 13, 15)).toEqual({
    ferry: '- 179.5,10.5 -179,12 -177,14',
    'track-2': '2,1 2,1 2,1 2,1',
  });
  expect(trace.notes).toEqual(['its 1 waypoint(s) and route(s) are left out']);
});

describe('a table', () => {
  test.each([
    ['a title and decimal commas', 'Buses\n\nTime (s);Node;X;Y\n0;a;0,5;1.000,0\n10;a;10,5;1.020,0\n'],
    ['times of day', 'id,time,x,y\na,0:00:00,0.5,1000\na,0:00:10,10.5,1020\n'],
    ['dates', 'time,node,x,y\n31/03/2026 23:59:55,a,0.5,1000\n01/04/2026 00:00:05,a,10.5,1020\n'],
    ['days beside times', 'date,time,node,x,y\n2026-03-04,23:59:55,a,0.5,1000\n2026-03-05,0:00:05,a,10.5,1020\n'],
    ['Unix times', 'timestamp\tnode\tx\ty\n1772611200000\ta\t0.5\t1000\n1772611210000\ta\t10.5\t1020\n'],
    ['JSON Lines', '{"time":0,"node":"a","x":0.5,"y":1000}\n{"time":10,"node":"a","x":10.5,"y":1020}\n'],
  ])('may have %s', async (_, text) => {
    expect(await played(await read(text), 0, 5, 10)).toEqual({ a: '0.5,1000 5.5,1010 10.5,1020' });
  });

  test('has one mover for a name, however its accents are saved', async () => {
    const trace = await read('time,node,x,y\n0,Zoe\u0308,0,0\n10,Zo\u00eb,10,0\n20,Zoe\u0308,10,10\n');
    expect(await played(trace, 5, 15)).toEqual({ 'Zo\u00eb': '5,0 10,5' });
  });

  test('gives the kind of coordinates that the network has', async () => {
    const text = "time;node;lat;lon;x;y\n0;a;33°30'S;151,25;1;2\n";
    expect(await played(await read(text, { kind: 'geographic' }), 0)).toEqual({ a: '151.25,-33.5' });
    expect(await played(await read(text, { kind: 'planar' }), 0)).toEqual({ a: '1,2' });
  });
});

test.each([
  ['', 'trace: it is empty'],
  ['Dear reader,\nhello.\n', 'trace: its format is not known'],
  ['<routes><vehicle id="a"/></routes>', 'it is XML that starts with <routes>'],
  [gzipSync(START.repeat(50)).subarray(0, 40), 'its gzip data is cut short'],
  [
    `${START}$ns_ at 5 "$node_(0) setdest 1 1 1"\n$ns_ at 3 "$node_(0) setdest 2 2 1"`,
    ':4: time runs backwards for "0"',
  ],
  [`${START}$ns_ at 5 "$node_(0) setdest 1 1"`, ':3: setdest needs x, y and a speed, and has 2'],
  [`${START}$ns_ at 5 "$node_(0) setdest 1 1 -2"`, ':3: the speed -2 is negative'],
  [`${START}$ns_ at 5 "$node_(0) setdest 1 1 2 0"`, ':3: setdest has four numbers'],
  [`${START}$ns_ at 5 "$node_(0) setd`, /:3: .* is cut short/],
  [`${START}$ns_ at 5 "$node_($i) setdest 1 1 1"`, /:3: .* cannot be read/],
  [`${START}$node_(1) set X_ 1`, ':3: node "1" has no starting position: its Y_ is missing'],
  ['0 1 1 5 2 2\n0 1 1 5 2 2 4 3 3\n', ':2: time runs backwards for "1": this is 1 s earlier'],
  ['0 1 1 5 2 2\n0 1 1 5 2 2 9 3', ':2: the line is cut short: its last point lacks a y'],
  ['0 1 1 5 2 NaN\n', ':1: a y, "NaN", is not a number'],
  ['0 9 0 9 0 9\n0 a 1 1\n1 a 2\n', ':3: y is missing'],
  ['0 9 0 9 0 9\n2 a 1 1\n1 a 2 2\n', ':3: time runs backwards for "a"'],
  [fcd([2, car('a', 1, 1)], [1, '']), ':3: time runs backwards: timestep 1 follows 2'],
  [fcd([0, '<vehicle id="a" x="1"/>']), ':2: y is missing'],
  [fcd([0, '']), 'it has no points'],
  [fcd([0, car('a', 1, 1)]).slice(0, -20), ':2: the file is cut short: it ends inside <timestep>'],
  [gpx(track('a', '<trkpt lat="1" lon="1"/>')), ':3: the point has no <time>'],
  [gpx(track('a', fix(91, 1, '2026-03-04T08:00:00Z'))), ':3: latitude 91 and longitude 1 are not on the globe'],
  [gpx(track('a', fix(1, 1, '2026-02-30T08:00:00Z'))), ':3: the time "2026-02-30T08:00:00Z" cannot be read'],
  [gpx('<rte><rtept lat="1" lon="1"/></rte>'), 'it has only waypoints or routes'],
  ['time,node,x,y\n5,a,1,1\n0,b,1,1\n3,a,2,2\n', /:4: time runs backwards for "a": this is 2 s earlier than at .*:2$/],
  ['time,node,x,y\n0,a,1,1\n1,a,,2\n', ':3: the row has no x'],
  ['time,node,x,y\n0,a,1,1\n1,a,2,2\n2,a,2', /:4: the row has 3 cell\(s\), and the header on line 1 has 4\.$/],
  ['time,node,x,y\n-1,a,1,1\n', ':2: the time -1 is before the step starts'],
  ['time,node,x,y\n0,a,"1,500",1\n', /:2: "1,500" in "x" may be 1500 or 1.5\./],
  ['time,node,x,y\n01/02/2026,a,1,1\n02/02/2026,a,1,1\n', 'may have its day or its month first'],
  ['time,node,x,y\n2026-03-04,a,1,1\n7,a,1,1\n', ':3: the times "2026-03-04" and 7 cannot be compared'],
  ['time,node,lat\n0,a,1\n', 'its columns are "time", "node", "lat". A trace has'],
])('a bad trace is refused with its line and cause (%#)', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test('a format that is named must be the right one', async () => {
  await expect(read(fcd([0, '']), { format: 'gpx' })).rejects.toThrow('given as gpx, and it is SUMO FCD');
  await expect(read('0 1 1\n', { format: 'one' })).rejects.toThrow(":1: expected the ONE's first line");
});

describe('a long trace', () => {
  const [MOVERS, SECONDS] = [50, 3000];
  const range = (count) => [...Array(count).keys()];
  const pointOf = (mover, time) => [(mover * 7 + time * time) % 1000, mover + time];
  const rows = () =>
    range(SECONDS).flatMap((time) => range(MOVERS).map((mover) => [time, mover, ...pointOf(mover, time)]));
  const table = () =>
    `Vans\r\n\r\ntime;node;x;y;note\r\n${rows()
      .map((row) => `${row.join(';')};"é\r\n"\r\n`)
      .join('')}`;

  test.each([
    ['by time', () => gzipSync(table())],
    [
      'by node',
      () =>
        range(MOVERS)
          .map((mover) =>
            range(SECONDS)
              .flatMap((time) => [time, ...pointOf(mover, time)])
              .join(' '),
          )
          .join('\n'),
    ],
    [
      'by time, in UTF-16',
      () =>
        Buffer.from(
          `\ufeff0 ${SECONDS} 0 1000 0 4000\n${rows()
            .map((row) => row.join(' '))
            .join('\n')}`,
          'utf16le',
        ),
    ],
  ])('is played in full when it is ordered %s', async (_, content) => {
    const trace = await read(content());
    const times = range(SECONDS).filter((time) => time % 13 === 9);
    const expected = range(MOVERS).map((mover) => [mover, times.map((time) => pointOf(mover, time))]);
    expect(await paths(trace, times)).toEqual(Object.fromEntries(expected));
    expect(trace).toMatchObject({ seconds: SECONDS - 1, notes: [] });
  });

  test.each([
    ['9999;0;;1;\r\n', 'the row has no x'],
    ['9999;0\r\n', 'the row has 2 cell(s), and the header on line 3 has 5'],
  ])('names the line of a fault at its end (%#)', async (row, reason) => {
    await expect(read(table() + row)).rejects.toThrow(`trace:${3 + 2 * MOVERS * SECONDS + 1}: ${reason}`);
  });

  test('keeps under 2 MB for a million points, and leaves no file behind', SLOW, () => {
    const line = range(100_000)
      .map((time) => `${time} ${time} 1`)
      .join(' ');
    const file = fileWith('long.movements', `${line}\n`.repeat(10));
    const script = `
      const { readTrace } = await import(${JSON.stringify(pathToFileURL(join(ROOT, 'dist/scenarios/readers/traces/read-trace.js')))});
      await import('iconv-lite');
      const used = async () => {
        for (let round = 0; round < 3; round++) await new Promise((done) => setTimeout(done, 20)).then(() => gc());
        return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
      };
      const before = await used();
      const player = (await readTrace(process.argv[1], undefined, {})).play();
      const [x] = await player.pointsAt(90000.5);
      /x/.test('x'); // The runtime holds the text of the last match.
      console.log(x, (await used()) - before, player.constructor.name);`;
    const temporary = folderWith();
    const { stdout } = spawnSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script, file], {
      cwd: ROOT,
      encoding: 'utf8',
      env: { ...process.env, TMPDIR: temporary },
    });
    const [x, bytes] = stdout.split(' ').map(Number);
    expect(x).toBe(90_000.5);
    expect(bytes).toBeLessThan(2e6);
    expect(readdirSync(temporary)).toEqual([]);
  });
});
