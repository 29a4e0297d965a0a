import { spawn } from 'node:child_process';

export interface ProgramOptions {
  cwd?: string;
  /** s */
  timeout: number;
  signal?: AbortSignal;
  /** Keeps the terminal's Ctrl-C from reaching it. */
  shielded?: boolean;
}

const KEPT_OUTPUT = 4000;

/** Fills `{name}` in each argument. A value stays one argument whatever it holds, since no shell sees it. */
export function fillArguments(command: readonly string[], values: Record<string, string | number>): string[] {
  const fill = (whole: string, name: string): string => (Object.hasOwn(values, name) ? String(values[name]) : whole);
  return command.map((word) => word.replace(/\{(\w+)\}/g, fill));
}

/** Runs a program with no shell and returns the end of its output. Rejects unless it exits 0 in time. */
export function runProgram(
  [program, ...args]: readonly string[],
  { cwd, timeout, signal, shielded }: ProgramOptions,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      detached: shielded && process.platform !== 'win32',
      signal,
      killSignal: 'SIGKILL',
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    let output = '';
    const keep = (text: string): void => {
      output = (output + text).slice(-KEPT_OUTPUT);
    };
    child.stdout.setEncoding('utf8').on('data', keep);
    child.stderr.setEncoding('utf8').on('data', keep);
    const fail = (cause: string): void => {
      clearTimeout(timer);
      child.kill('SIGKILL');
      child.stdout.destroy();
      child.stderr.destroy();
      reject(new Error([`${program} ${cause}`, output.trim()].filter(Boolean).join(': ')));
    };
    const timer = setTimeout(() => fail(`did not end within ${timeout} s`), timeout * 1000);
    child.on('error', (error: NodeJS.ErrnoException) =>
      fail(error.code === 'ENOENT' ? 'was not found' : `was stopped (${error.message})`),
    );
    child.on('close', (code, killedBy) => {
      if (code !== 0) return fail(`ended with ${killedBy ?? `exit code ${code}`}`);
      clearTimeout(timer);
      resolve(output.trim());
    });
  });
}
