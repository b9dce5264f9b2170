import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../../scenarios/index.js';
import { lacksBrowser } from '../../support/browser.js';
import { SLOW } from '../../support/effort.js';
import { openBrowser, view } from '../../support/explorer.js';
import { folderWith, ROOT } from '../../support/files.js';

const WAIT = { timeout: 60_000, interval: 30 };
const TOWN = readFileSync(`${ROOT}/scenarios/examples/town.csv`, 'utf8').split('\n');
const countInTown = (kind) => TOWN.filter((row) => row.split(',')[1] === kind).length;

/** What a user does and sees. Any error of the page, or request to another address, fails the test. */
async function visit(browser, { address }, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, reducedMotion: 'reduce', ...options });
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => /Content Security|WebGL: /.test(message.text()) && troubles.push(message.text()));
  page.on(
    'request',
    (request) =>
      request.url().startsWith(address) || /^(blob|data):/.test(request.url()) || troubles.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  page.setDefaultTimeout(WAIT.timeout);
  await page.goto(address);
  const region = (name) => page.getByLabel(name, { exact: true });
  const panel = page.getByRole('tabpanel');
  const canvas = page.getByRole('application');
  const user = {
    page,
    region,
    panel,
    canvas,
    press: (name, within = panel) => within.getByRole('button', { name, exact: true }).click(),
    field: (name) => panel.getByLabel(name, { exact: true }),
    tab: (name) => page.getByRole('tab', { name }).click(),
    sees: (locator, text) => expect.poll(() => locator.innerText(), WAIT).toMatch(text),
    lastStep: (text) => user.sees(page.locator('[aria-current=step]'), text),
    drawn: () => page.locator('[role=application][aria-busy=false]').waitFor(),
    async find(name) {
      await region('Find a node').fill(name);
      await page.keyboard.press('Enter');
    },
    async drag(from, to) {
      const { x, y, width, height } = await canvas.boundingBox();
      await page.mouse.move(x + width * from[0], y + height * from[1]);
      await page.mouse.down();
      await page.mouse.move(x + width * to[0], y + height * to[1], { steps: 2 });
      await page.mouse.up();
    },
    /** How many pixels of the map are of about a colour. */
    async pixelsOf(colour) {
      const png = (await canvas.screenshot()).toString('base64');
      return page.evaluate(
        async ([png, colour]) => {
          const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (one) => one.charCodeAt(0))]));
          const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
          pen.drawImage(image, 0, 0);
          const { data } = pen.getImageData(0, 0, image.width, image.height);
          let count = 0;
          for (let at = 0; at < data.length; at += 4)
            count += colour.every((value, index) => Math.abs(data[at + index] - value) < 20);
          return count;
        },
        [png, colour],
      );
    },
    async saved(label) {
      const [download] = await Promise.all([page.waitForEvent('download'), user.press(label, page)]);
      return readFileSync(await download.path(), 'utf8');
    },
  };
  return user;
}

const [GATEWAY_BLUE, USEFUL_GREEN, ALARM_RED] = [
  [20, 110, 190],
  [0, 125, 105],
  [200, 30, 45],
];

describe.skipIf(lacksBrowser)('the page', SLOW, () => {
  let browser = {};
  let town = {};
  beforeAll(async () => {
    [browser, town] = await Promise.all([openBrowser(), view(folderWith(), '--workers', '1')]);
  });
  beforeEach(() => town.send('back', { step: 0 }));
  afterAll(() => Promise.all([browser.close(), town.stop('SIGKILL')]));

  test('see and inspect: the map, its colours, and a node that is found or clicked', async () => {
    const { page, region, canvas, sees, find, drawn, pixelsOf, drag, press } = await visit(browser, town);
    await drawn();
    expect(await pixelsOf(GATEWAY_BLUE)).toBeGreaterThan(16 * 50);
    await page.getByLabel('Colour').selectOption('Battery');
    await sees(region('Legend'), /full[\s\S]*% left[\s\S]*no battery/);
    await expect.poll(() => pixelsOf(GATEWAY_BLUE), WAIT).toBeLessThan(50);

    await find('5');
    await sees(region('Selection'), /Node 5[\s\S]*gateway[\s\S]*Queue\s+0 waiting[\s\S]*Battery\s+none/);
    await page.getByText('Routing table').click();
    await region('Keyword in the table').fill('work');
    await sees(region('Table'), /status: working[\s\S]*towards \d+/);

    // The node that was found is in the middle, and moves with the map.
    await canvas.press('Escape');
    await drag([0.5, 0.5], [0.25, 0.5]);
    const { width, height } = await canvas.boundingBox();
    await canvas.click({ position: { x: width / 4, y: height / 2 } });
    await sees(region('Selection'), /Node 5\n/);
    await press('Zoom in', page);
    await canvas.press('Escape');
    await canvas.click({ position: { x: width / 2 - 1.5 * (width / 4), y: height / 2 } });
    await sees(region('Selection'), /Node 5\n/);
    await find('300');
    await sees(region('Selection'), /Node 300[\s\S]*mote[\s\S]*Battery\s+100.0%/);
    // The first leaves the field.
    for (const _ of [1, 2]) await page.keyboard.press('Escape');
    await sees(region('Selection'), 'Try a what-if');
    await find('nowhere');
    await sees(page.getByRole('alert'), 'No node has a name');
  });

  test('a new user asks, breaks a gateway, sees what is lost, undoes it, and keeps it all', async () => {
    const { page, region, press, sees, find, lastStep, pixelsOf, saved } = await visit(browser, town);
    const cameras = countInTown('camera');
    await press('Ask');
    await sees(region('Answer'), `Found: ${cameras}`);
    await expect.poll(() => pixelsOf(USEFUL_GREEN), WAIT).toBeGreaterThan(1000);
    expect(await pixelsOf(ALARM_RED)).toBe(0);

    const { links } = await town.post('node', { node: (await town.post('answer')).found[0].host });
    await find(String(links[0].peer));
    await press('Crash', region('Selection'));
    await lastStep(/crash \d+[\s\S]*Live nodes: 320 → 319[\s\S]*Streams out of reach: 0 → \d+[\s\S]*[uU]pkeep/);
    await press('Ask');
    await sees(region('Missed'), 'no working link led to the host');
    await expect.poll(() => pixelsOf(ALARM_RED), WAIT).toBeGreaterThan(100);

    const { result } = await run(parse(await saved('Save scenario')), { workers: 2 });
    expect(result.steps.map(({ kind }) => kind)).toEqual(['establish', 'query', 'crash', 'query']);
    expect(await region('Fingerprint').textContent()).toBe(result.fingerprint);
    const report = await saved('Save report');
    expect(report).toContain('<svg');
    expect(report).not.toContain('href="charts/');

    await press('Go back to step 1', page);
    await sees(region('Answer'), `Found: ${cameras}`);
    await sees(region('The network'), /^320 live nodes\s+400 live streams$/);
    await press('Redo', page);
    await lastStep('crash');
    await press('Undo', page);
    await lastStep('ask for camera');
  });

  test('ask: completion, a circle from the map, a limit, and a refusal beside its field', async () => {
    const { page, panel, region, field, press, sees, drag, drawn } = await visit(browser, town);
    await field('Keyword').fill('par');
    await panel
      .locator(`option[value=parking][label="${countInTown('parking')} streams"]`)
      .waitFor({ state: 'attached' });
    await field('Keyword').fill('parking');
    await drawn();
    await press('Draw on the map');
    await drag([0.5, 0.5], [0.75, 0.5]);
    await press('Ask');
    await sees(region('Answer'), /Found: \d+/);
    const [{ near, found }, { x, y }] = [await town.post('answer'), await town.post('map')];
    expect(near.x).toBe(Number(await field('x').inputValue()));
    expect(found.length).toBeLessThan(countInTown('parking'));
    for (const { host } of found)
      expect(Math.hypot(x[host] - near.x, y[host] - near.y)).toBeLessThan(near.distance + 20);

    await field('Limit').fill('few');
    await press('Ask');
    await sees(page.locator('.field:has([aria-invalid=true]) + .complaint'), 'not "few"');
    expect(await page.locator('[aria-invalid=true]:focus').inputValue()).toBe('few');
    await field('Limit').fill('2');
    await press('Ask');
    await sees(region('Answer'), /Found: 2\n/);
  });

  test('change: each kind, on an area or a node, and any step as YAML', async () => {
    const { page, panel, canvas, region, tab, field, press, sees, drag, drawn, find, lastStep } = await visit(
      browser,
      town,
    );
    await drawn();
    await tab('Change');
    await press('Select an area', page);
    await drag([0.3, 0.3], [0.4, 0.3]);
    await sees(region('Selection'), /^\d+ nodes/);
    const changes = [
      ['Crash', /crash \d+ nodes[\s\S]*Live nodes: 320 → /],
      ['Restart', /restart[\s\S]*→ 320/],
      ['Cut links', /cut[\s\S]*Links up/],
      ['Mend links', /mend[\s\S]*Parts: \d+ → 1\n/],
      ['Partition', /partition[\s\S]*Parts: 1 → /],
      ['Heal partitions', /heal[\s\S]*Nodes cut off: \d+ → 0/],
      ['Reestablish', /reestablish[\s\S]*Upkeep: [\d,]+ messages/],
      ['Grow', /grow[\s\S]*320 → 340/],
    ];
    for (const [label, text] of changes) {
      await press(label);
      await lastStep(text);
    }
    await panel.getByText('Update their streams').click();
    await field('Attribute').fill('status');
    await field('Keyword').fill('flooded');
    await press('Update');
    await lastStep(/update[\s\S]*\d+ streams changed/);

    await find('300');
    await panel.getByText('Move them').click();
    await press('Point on the map');
    await press('Show all', page);
    const { width, height } = await canvas.boundingBox();
    await canvas.click({ position: { x: 0.3 * width, y: 0.7 * height } });
    await press('Move');
    await lastStep(/move 300[\s\S]*1 handover/);
    await sees(region('Selection'), `${await field('To x').inputValue()}, ${await field('To y').inputValue()}`);

    await field('Any step, in YAML').fill('loss: { probabilty: 0.1 }');
    await press('Run the step');
    await sees(panel.getByRole('alert'), 'Did you mean "probability"?');
    expect(await field('Any step, in YAML').inputValue()).toContain('probabilty');
    await field('Any step, in YAML').fill('failEach: { nodes: ["4", "5"], query: { count: 20 } }');
    await press('Run the step');
    await lastStep(/failEach[\s\S]*availability/i);
  });

  test('play: charts grow and movers move, a second tab follows, and Stop returns to the moment before', async () => {
    const { page, region, tab, field, press, sees, lastStep } = await visit(browser, town);
    const other = await visit(browser, town);
    const [fingerprint, { x }] = [await region('Fingerprint').textContent(), await town.post('map')];
    const points = async (of) => Number(await of.locator('figure').first().getAttribute('data-points'));
    await tab('Play');
    await field('30 nodes roam').check();
    await field('Nodes fail and return').check();
    await field('For seconds').fill('50000');
    await press('Play');
    await expect.poll(async () => (await town.post('map')).x, WAIT).not.toEqual(x);
    await other.press('Stop', other.page);
    await page.getByRole('progressbar').waitFor({ state: 'detached' });
    expect([await region('Fingerprint').textContent(), (await town.post('map')).x]).toEqual([fingerprint, x]);

    await field('For seconds').fill('30');
    await press('Play');
    const early = await points(page);
    await expect.poll(() => points(page), WAIT).toBeGreaterThan(early);
    await lastStep(/query \+ churn \+ move[\s\S]*Availability 0\.\d+/);
    await other.page.reload();
    await other.lastStep('query + churn + move');
    await sees(
      other.region('Charts of the load'),
      /Availability\s+At \d+ s: [\s\S]*Response[\s\S]* and [\d.,]+ ms[\s\S]*Upkeep/,
    );
    await sees(region('Steps'), /first battery[\s\S]*Direct replies cost no energy/);
  });

  test('it works by keyboard, in the dark, at 1,024 pixels', async () => {
    const options = { colorScheme: 'dark', viewport: { width: 1024, height: 700 } };
    const { page, region, sees, lastStep, drawn } = await visit(browser, town, options);
    const tabTo = async (text) => {
      for (let presses = 0; (await page.evaluate(() => document.activeElement.textContent)) !== text; presses++) {
        expect(presses).toBeLessThan(60);
        await page.keyboard.press('Tab');
      }
    };
    await drawn();
    await page.keyboard.type('/7\n');
    await sees(region('Selection'), 'Node 7');
    await tabTo('Crash');
    await page.keyboard.press('Enter');
    await lastStep('crash 7');
    await page.keyboard.press('Control+z');
    await lastStep('establish');
    await tabTo('Ask');
    await page.keyboard.press('ArrowRight');
    await tabTo('Reestablish');
    await page.keyboard.press('Space');
    await lastStep('reestablish');
    const look = () => [document.documentElement.scrollWidth, getComputedStyle(document.body).backgroundColor];
    expect(await page.evaluate(look)).toEqual([1024, 'rgb(24, 29, 36)']);
  });

  test('without WebGL the panels work, names stay text, and a server that has gone is told of', async () => {
    const name = '<img src=x onerror=alert(1)>';
    const folder = folderWith({
      'map.csv': `source,target\na,${name}\n`,
      'streams.csv': `id,node,kind\n<b>one</b>,${name},<i>camera</i>\n`,
      'scenario.yaml': 'network: { file: map.csv }\nstreams: { file: streams.csv }\n',
    });
    const [plain, server] = await Promise.all([
      openBrowser(['--disable-3d-apis']),
      view(folder, 'scenario.yaml', '--workers', '1'),
    ]);
    onTestFinished(() => Promise.all([plain.close(), server.stop('SIGKILL')]));
    const { page, region, press, sees, find, lastStep } = await visit(plain, server);
    await sees(region('Network'), 'The map needs WebGL');
    await press('Ask');
    await sees(region('Found'), `<b>one</b> on ${name}`);
    await find(name);
    await sees(region('Selection'), 'kind: <i>camera</i>');
    await press('Crash', region('Selection'));
    await lastStep(`crash ${name}`);
    expect(await page.locator('img, i').count()).toBe(0);
    await server.stop();
    await sees(page.getByRole('alert'), 'dbnsim has stopped');
  });
});
