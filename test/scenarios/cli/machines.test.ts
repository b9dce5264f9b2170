// Other people's machines. Only what the system answers is mocked.
// @module-tag slow
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/files.js';
import { mocking, start } from '../../support/process.js';

const GIB = 2 ** 30;

/** A network that no machine here can hold shows, in its refusal, how much memory was found. */
const HUGE = ['--set', 'network.nodes=9000000'];

async function runOn(system, ...words) {
  const folder = folderWith({ 's.yaml': 'network: {nodes: 10}\ntimeline: []' });
  const ended = await start(folder, ['run', 's.yaml', '--out', 'out', '--no-report', ...words], mocking(system)).ended;
  return { ...ended, result: () => JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8')) };
}

/** The limit is 90% of this and of what the process has, which is under 0.25 GiB. */
async function expectAvailable(system, gibibytes) {
  const { stderr } = await runOn(system, ...HUGE);
  const found = Number(stderr.match(/and ([\d.]+) GiB is available/)?.[1]) / 0.9;
  expect(found).toBeGreaterThan(gibibytes);
  expect(found).toBeLessThan(gibibytes + 0.25);
}

function container(files) {
  return `
    const files = ${JSON.stringify(files)};
    const { readFileSync } = fs;
    fs.readFileSync = (file, ...rest) => {
      if (!/^\\/(proc\\/self|sys\\/fs)\\/cgroup/.test(file)) return readFileSync(file, ...rest);
      if (file in files) return files[file];
      throw Object.assign(new Error('ENOENT'), { code: 'ENOENT' });
    };
    os.platform = () => 'linux';
    os.availableParallelism = () => 8;
    os.freemem = os.totalmem = () => 64 * 2 ** 30;
    process.constrainedMemory = () => 4 * 2 ** 30;`;
}

// 4 GiB, of which 3 are used, 1 of them by cached files; and two and a half cores.
const CONTAINERS = Object.entries({
  'version 2, with the limits on a parent': {
    '/proc/self/cgroup': '0::/pod/job\n',
    '/sys/fs/cgroup/pod/job/cpu.max': 'max 100000\n',
    '/sys/fs/cgroup/pod/job/memory.max': 'max\n',
    '/sys/fs/cgroup/pod/cpu.max': '250000 100000\n',
    '/sys/fs/cgroup/pod/memory.max': `${4 * GIB}\n`,
    '/sys/fs/cgroup/pod/memory.current': `${3 * GIB}\n`,
    '/sys/fs/cgroup/pod/memory.stat': `anon ${2 * GIB}\ninactive_file ${0.75 * GIB}\nactive_file ${0.25 * GIB}\n`,
  },
  'version 1, which sees its own group as the root': {
    '/proc/self/cgroup': '5:memory:/docker/1f\n3:cpu,cpuacct:/docker/1f\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '250000\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    '/sys/fs/cgroup/memory/memory.limit_in_bytes': `${4 * GIB}\n`,
    '/sys/fs/cgroup/memory/memory.usage_in_bytes': `${3 * GIB}\n`,
    '/sys/fs/cgroup/memory/memory.stat': `inactive_file 5\ntotal_inactive_file ${GIB}\ntotal_active_file 0\n`,
  },
});

test.each(CONTAINERS)('a container of %s gives its quota of cores, and the memory that is left', async (_, files) => {
  expect((await runOn(container(files))).result().timing.workers).toBe(3);
  await expectAvailable(container(files), 2);
});

test('on macOS, inactive pages are available', async () => {
  const answer = `Mach Virtual Memory Statistics: (page size of 16384 bytes)
Pages free:                                6554.
Pages active:                            400000.
Pages inactive:                          300000.
Pages speculative:                        21126.
Pages wired down:                        100000.
`;
  const mac = `
    os.platform = () => 'darwin';
    os.freemem = () => 0.1 * 2 ** 30;
    childProcess.execFileSync = () => ${JSON.stringify(answer)};`;
  await expectAvailable(mac, 5);
});

test('--memory wins over what the machine says', async () => {
  const tight = 'os.freemem = () => 1;';
  expect((await runOn(tight)).stderr).toContain('is available');
  expect((await runOn(tight, '--memory', '2')).status).toBe(0);
});

test('a machine with 384 cores runs by default, on as many workers as its memory suits', async () => {
  const { status, result } = await runOn('os.availableParallelism = () => 384;', '--memory', '0.75');
  expect(status).toBe(0);
  expect(result().timing.workers).toBe(16);
});

test('on Windows, a rename over a file that is open is tried again', async () => {
  const windows = `
    os.platform = () => 'win32';
    const { renameSync } = fs;
    let refusals = 3;
    fs.renameSync = (from, to) => {
      if (refusals-- > 0) throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
      renameSync(from, to);
    };`;
  const { status, result } = await runOn(windows, '--overwrite');
  expect(status).toBe(0);
  expect(result().steps).toHaveLength(1);
});
