import { vi } from 'vitest';
import { runCommandLine } from '../../scenarios/cli/commands.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Runs the command in this process, which saves starting one. It is not for tests that run beside others. `terminal` is both
 * outputs in their order.
 */
export async function command(cwd, ...words) {
  const output = { stdout: '', stderr: '', terminal: '' };
  const [home, listeners] = [process.cwd(), SIGNALS.flatMap((signal) => process.listeners(signal))];
  const spies = ['stdout', 'stderr'].map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      output.terminal += text;
      return true;
    }),
  );
  process.chdir(cwd);
  try {
    await runCommandLine(words);
    return { status: process.exitCode ?? 0, ...output };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
    for (const signal of SIGNALS)
      for (const listener of process.listeners(signal))
        if (!listeners.includes(listener)) process.off(signal, listener);
  }
}
